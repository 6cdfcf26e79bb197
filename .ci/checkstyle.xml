<?xml version="1.0"?>
<!DOCTYPE module PUBLIC "-//Checkstyle//DTD Checkstyle Configuration 1.3//EN"
    "https://checkstyle.org/dtds/configuration_1_3.dtd">
<!-- Layout is the formatter's business. These checks are about meaning. -->
<module name="Checker">
  <module name="LineLength">
    <property name="max" value="125"/>
    <property name="ignorePattern" value="^import |&quot;"/>
  </module>
  <module name="SuppressionSingleFilter">
    <property name="id" value="library-main"/>
    <property name="files" value="[/\\]examples[/\\]|[/\\]src[/\\](test|tools|archetype)[/\\]"/>
  </module>
  <module name="SuppressionSingleFilter">
    <property name="id" value="public-api"/>
    <property name="files" value="[/\\]examples[/\\]|[/\\]src[/\\](test|tools|archetype)[/\\]|[/\\]internal[/\\]"/>
  </module>
  <!-- Only a shutdown hook can save stored matches from a game that exits, or from a signal before start has returned. -->
  <module name="SuppressionSingleFilter">
    <property name="id" value="shutdown-hook"/>
    <property name="files" value="[/\\]examples[/\\]|[/\\]src[/\\](test|archetype)[/\\]|[/\\]server[/\\]Watchdog\.java"/>
  </module>
  <!-- FlatBuffers chose this name. -->
  <module name="SuppressionSingleFilter"><property name="message" value="__init"/></module>
  <module name="TreeWalker">
    <module name="AvoidStarImport"/>
    <module name="UnusedImports"/>
    <module name="RedundantImport"/>
    <module name="UnusedLocalVariable"/>
    <module name="NeedBraces"/>
    <module name="EmptyCatchBlock"/>
    <module name="EmptyStatement"/>
    <module name="EqualsHashCode"/>
    <module name="FallThrough"/>
    <module name="OneStatementPerLine"/>
    <module name="MultipleVariableDeclarations"/>
    <module name="SimplifyBooleanExpression"/>
    <module name="SimplifyBooleanReturn"/>
    <module name="StringLiteralEquality"/>
    <module name="ModifierOrder"/>
    <module name="OneTopLevelClass"/>
    <module name="TypeName"/>
    <module name="MethodName"/>
    <module name="MemberName"/>
    <module name="ConstantName"/>
    <module name="ParameterName"/>
    <module name="LocalVariableName"/>
    <module name="MethodLength"><property name="max" value="70"/></module>
    <module name="NestedIfDepth"><property name="max" value="2"/></module>
    <module name="TodoComment"><property name="format" value="TODO|FIXME"/></module>
    <module name="MissingJavadocType"><property name="id" value="library-main"/></module>
    <module name="MissingJavadocMethod"><property name="id" value="public-api"/></module>
    <module name="RegexpSinglelineJava">
      <property name="id" value="library-main"/>
      <property name="format" value="System\.(exit|out|err|setProperty)|Thread\.sleep"/>
      <property name="ignoreComments" value="true"/>
      <property name="message" value="The library is a guest in its host's JVM."/>
    </module>
    <module name="RegexpSinglelineJava">
      <property name="id" value="shutdown-hook"/>
      <property name="format" value="addShutdownHook"/>
      <property name="ignoreComments" value="true"/>
      <property name="message" value="When a server stops is for its host to say."/>
    </module>
  </module>
</module>
