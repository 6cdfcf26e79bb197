package dev.fairtick.examples.groovy

import groovy.transform.CompileStatic
import org.codehaus.groovy.ast.ClassNode
import org.codehaus.groovy.ast.expr.DeclarationExpression
import org.codehaus.groovy.ast.stmt.ExpressionStatement
import org.codehaus.groovy.ast.stmt.Statement
import org.codehaus.groovy.classgen.GeneratorContext
import org.codehaus.groovy.control.CompilationFailedException
import org.codehaus.groovy.control.CompilePhase
import org.codehaus.groovy.control.CompilerConfiguration
import org.codehaus.groovy.control.SourceUnit
import org.codehaus.groovy.control.customizers.ASTTransformationCustomizer
import org.codehaus.groovy.control.customizers.CompilationCustomizer
import org.codehaus.groovy.syntax.SyntaxException

/** Turns a script into a handler class. It is compiled statically, so a typo fails the start and not a match. */
@CompileStatic
class Scripts {
    /** Throws IllegalArgumentException with the file and line of each fault. */
    static Class<?> compile(URL script) {
        CompilerConfiguration configuration = new CompilerConfiguration(scriptBaseClass: HandlerScript.name)
                .addCompilationCustomizers(new NoLooseStatements(), new ASTTransformationCustomizer(CompileStatic))
        String file = script.toURI().path ?: script.toString()
        try {
            // Some editors begin a file with a byte-order mark.
            String text = script.getText('UTF-8').replace('\uFEFF', '')
            new GroovyClassLoader(Scripts.classLoader, configuration).parseClass(text, file)
        } catch (CompilationFailedException | IOException e) {
            throw new IllegalArgumentException("Cannot load the script $file: $e.message", e)
        }
    }

    /** Only a handler's methods are called, so any other code would be skipped in silence. */
    private static class NoLooseStatements extends CompilationCustomizer {
        NoLooseStatements() {
            super(CompilePhase.CONVERSION)
        }

        @Override
        void call(SourceUnit source, GeneratorContext context, ClassNode type) {
            Statement loose = source.AST.statementBlock.statements.find { Statement statement -> !isField(statement) }
            if (loose != null) {
                source.addError(new SyntaxException('This would never run: move it into a method, or make it a @Field', loose))
            }
        }

        private static boolean isField(Statement statement) {
            statement instanceof ExpressionStatement
                    && statement.expression instanceof DeclarationExpression
                    && !statement.expression.annotations.empty
        }
    }
}
