<?xml version="1.0" encoding="UTF-8"?>
<plugin>
  <name>Fairtick</name>
  <groupId>@project.groupId@</groupId>
  <artifactId>@project.artifactId@</artifactId>
  <version>@project.version@</version>
  <goalPrefix>fairtick</goalPrefix>
  <mojos>
    <mojo>
      <goal>generate</goal>
      <description>Generates code from FlatBuffers schemas.</description>
      <phase>generate-sources</phase>
      <implementation>dev.fairtick.internal.codegen.GenerateMojo</implementation>
      <language>java</language>
      <instantiationStrategy>per-lookup</instantiationStrategy>
      <requiresProject>true</requiresProject>
      <threadSafe>true</threadSafe>
      <parameters>
        <parameter>
          <name>project</name>
          <type>org.apache.maven.project.MavenProject</type>
          <editable>false</editable>
        </parameter>
        <parameter>
          <name>repositorySession</name>
          <type>org.eclipse.aether.RepositorySystemSession</type>
          <editable>false</editable>
        </parameter>
        <parameter>
          <name>schemas</name>
          <type>java.io.File</type>
          <editable>true</editable>
          <description>The folder of .fbs files.</description>
        </parameter>
        <parameter>
          <name>outputDirectory</name>
          <type>java.io.File</type>
          <editable>true</editable>
          <description>Gets one subfolder per language.</description>
        </parameter>
        <parameter>
          <name>outputDirectories</name>
          <type>java.util.Map</type>
          <editable>true</editable>
          <description>For each of csharp, cpp and typescript, a folder to use in place of that subfolder.</description>
        </parameter>
        <parameter>
          <name>languages</name>
          <type>java.lang.String[]</type>
          <editable>true</editable>
          <description>Any of java, csharp, cpp and typescript, as a list or with commas between.</description>
        </parameter>
        <parameter>
          <name>defaultPackage</name>
          <type>java.lang.String</type>
          <editable>true</editable>
          <description>The Java package of tables that have no namespace.</description>
        </parameter>
        <parameter>
          <name>flatc</name>
          <type>java.lang.String</type>
          <editable>true</editable>
          <description>A flatc to run in place of the one from Maven Central.</description>
        </parameter>
        <parameter>
          <name>includePaths</name>
          <type>java.io.File[]</type>
          <editable>true</editable>
          <description>Further folders in which to look for included files.</description>
        </parameter>
        <parameter>
          <name>flatcFlags</name>
          <type>java.lang.String[]</type>
          <editable>true</editable>
          <description>Further arguments for flatc.</description>
        </parameter>
      </parameters>
      <configuration>
        <project implementation="org.apache.maven.project.MavenProject" default-value="${project}"/>
        <repositorySession implementation="org.eclipse.aether.RepositorySystemSession" default-value="${repositorySystemSession}"/>
        <schemas implementation="java.io.File" default-value="${project.basedir}/src/main/fbs"/>
        <outputDirectory implementation="java.io.File" default-value="${project.build.directory}/generated-sources/fairtick"/>
        <languages implementation="java.lang.String[]" default-value="java">${fairtick.languages}</languages>
        <defaultPackage implementation="java.lang.String" default-value="messages"/>
        <flatc implementation="java.lang.String">${fairtick.flatc}</flatc>
      </configuration>
      <requirements>
        <requirement>
          <role>org.eclipse.aether.RepositorySystem</role>
          <field-name>repositories</field-name>
        </requirement>
      </requirements>
    </mojo>
    <mojo>
      <goal>dev</goal>
      <description>Runs the server, and brings new code up whenever a source is saved.</description>
      <executePhase>generate-resources</executePhase>
      <requiresDependencyResolution>compile+runtime</requiresDependencyResolution>
      <implementation>dev.fairtick.internal.dev.DevMojo</implementation>
      <language>java</language>
      <instantiationStrategy>per-lookup</instantiationStrategy>
      <requiresProject>true</requiresProject>
      <requiresDirectInvocation>true</requiresDirectInvocation>
      <parameters>
        <parameter>
          <name>project</name>
          <type>org.apache.maven.project.MavenProject</type>
          <editable>false</editable>
        </parameter>
        <parameter>
          <name>mainClass</name>
          <type>java.lang.String</type>
          <editable>true</editable>
          <description>The class whose main method starts the server.</description>
        </parameter>
        <parameter>
          <name>arguments</name>
          <type>java.lang.String[]</type>
          <editable>true</editable>
          <description>For that method.</description>
        </parameter>
        <parameter>
          <name>jvmArguments</name>
          <type>java.lang.String[]</type>
          <editable>true</editable>
          <description>For the server's JVM, such as a debugger's agent.</description>
        </parameter>
        <parameter>
          <name>page</name>
          <type>java.io.File</type>
          <editable>true</editable>
          <description>If this folder has a package.json, "npm run dev" runs there too.</description>
        </parameter>
      </parameters>
      <configuration>
        <project implementation="org.apache.maven.project.MavenProject" default-value="${project}"/>
        <mainClass implementation="java.lang.String">${fairtick.mainClass}</mainClass>
        <arguments implementation="java.lang.String[]">${fairtick.arguments}</arguments>
        <jvmArguments implementation="java.lang.String[]">${fairtick.jvmArguments}</jvmArguments>
        <page implementation="java.io.File" default-value="${project.basedir}/web"/>
      </configuration>
    </mojo>
  </mojos>
</plugin>
