package dev.fairtick.groovy

import static java.nio.charset.StandardCharsets.UTF_8

import com.google.flatbuffers.Table
import dev.fairtick.game.Player
import groovy.transform.CompileStatic
import groovy.transform.Field
import java.lang.reflect.Method
import java.lang.reflect.Modifier
import java.nio.ByteBuffer
import java.nio.charset.CharacterCodingException
import org.codehaus.groovy.ast.ASTNode
import org.codehaus.groovy.ast.AnnotationNode
import org.codehaus.groovy.ast.ClassHelper
import org.codehaus.groovy.ast.ClassNode
import org.codehaus.groovy.ast.FieldNode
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
    private static final List<String> HOOKS = ['validate', 'on', 'onRefused']

    /** The script gets the sender as `player`, of this class. Throws IllegalArgumentException with the file and line of each fault. */
    static Class<?> compile(URL script, Class<? extends Player> player) {
        CompilerConfiguration configuration = new CompilerConfiguration()
                .addCompilationCustomizers(new NoDeadCode(), new OwnName(), new Sender(player), new ASTTransformationCustomizer(CompileStatic))
        String file = script.toURI().path ?: script.toString()
        try {
            // Some editors begin a file with a byte-order mark.
            String text = UTF_8.newDecoder().decode(ByteBuffer.wrap(script.bytes)).toString().replace('\uFEFF', '')
            GroovyClassLoader loader = new GroovyClassLoader(player.classLoader, configuration)
            loader.parseClass(text, file)
            onlyHandlerOf(loader.loadedClasses.toList())
        } catch (CharacterCodingException e) {
            throw new IllegalArgumentException("Cannot load the script $file: save it in UTF-8", e)
        } catch (CompilationFailedException | IOException e) {
            throw new IllegalArgumentException("Cannot load the script $file: $e.message", e)
        }
    }

    /** A script may also hold helpers, and classes or traits that its handler inherits from. */
    private static Class<?> onlyHandlerOf(List<Class> classes) throws IOException {
        List<Class> hooked = classes.findAll { Class type -> hasHook(type) }
        List<Class> handlers = hooked.findAll { Class type ->
            !hooked.any { Class other -> other != type && type.isAssignableFrom(other) }
        }
        if (handlers.empty) {
            throw new IOException('it has no method like on(Message)')
        }
        if (handlers.size() > 1) {
            throw new IOException("only one class may have $HOOKS, and ${handlers*.name.sort().join(' and ')} do")
        }
        handlers.first()
    }

    private static boolean hasHook(Class<?> type) {
        (type.methods.toList() + type.declaredMethods.toList()).any { Method method ->
            method.name in HOOKS && !Modifier.isStatic(method.modifiers)
                    && method.parameterTypes.any { Class parameter -> parameter == Object || Table.isAssignableFrom(parameter) }
        }
    }

    /** A script's class is named after its file, so Chat.groovy would hide the message Chat. */
    private static class OwnName extends CompilationCustomizer {
        OwnName() {
            super(CompilePhase.CONVERSION)
        }

        @Override
        void call(SourceUnit source, GeneratorContext context, ClassNode type) {
            if (type.script) {
                type.name = type.name + '_script'
            }
        }
    }

    private static class Sender extends CompilationCustomizer {
        private final ClassNode player

        Sender(Class<?> player) {
            super(CompilePhase.CONVERSION)
            this.player = ClassHelper.make(player)
        }

        @Override
        void call(SourceUnit source, GeneratorContext context, ClassNode type) {
            if (type.script) {
                type.addProperty('player', Modifier.PUBLIC, player.plainNodeReference, null, null, null)
            }
        }
    }

    /** Only a handler's methods are called, so any other code would be skipped in silence. */
    private static class NoDeadCode extends CompilationCustomizer {
        NoDeadCode() {
            super(CompilePhase.CONVERSION)
        }

        @Override
        void call(SourceUnit source, GeneratorContext context, ClassNode type) {
            for (FieldNode field : type.fields) {
                refuseHook(source, field.name, field)
            }
            // A script with no code gets a statement that is on no line.
            for (Statement statement : source.AST.statementBlock.statements.findAll { type.script && it.lineNumber > 0 }) {
                DeclarationExpression field = fieldOf(source, statement)
                if (field == null) {
                    source.addError(new SyntaxException('This would never run: move it into a method, or make it a @Field', statement))
                } else {
                    refuseHook(source, field.leftExpression.text, statement)
                }
            }
        }

        private static void refuseHook(SourceUnit source, String name, ASTNode place) {
            if (name in HOOKS) {
                source.addError(new SyntaxException("A field would never be called: write def $name(Message message) { ... }", place))
            }
        }

        private static DeclarationExpression fieldOf(SourceUnit source, Statement statement) {
            if (statement instanceof ExpressionStatement && statement.expression instanceof DeclarationExpression) {
                DeclarationExpression declaration = (DeclarationExpression) statement.expression
                // Names are not yet resolved.
                boolean marked = declaration.annotations.any { AnnotationNode annotation ->
                    String name = annotation.classNode.name
                    (source.AST.getImportType(name)?.name ?: name) in [Field.name, Field.simpleName]
                }
                return marked ? declaration : null
            }
            null
        }
    }
}
