package dev.fairtick.internal.codegen;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.fairtick.internal.codegen.SchemaFile.Declaration;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/** Runs flatc over a set of schemas, and puts the finished code of each language into {@code out}. */
record Translation(SchemaSet schemas, Flatc flatc, List<String> flags, Path work, Path out) {
    void to(String language, String defaultPackage) throws IOException {
        for (SchemaFile file : language.equals("cpp") ? List.<SchemaFile>of() : schemas.files()) {
            file.refuseFieldNamedBuilder();
        }
        List<Declaration> types = schemas.declarations();
        switch (language) {
            case "java" -> toJava(defaultPackage);
            case "csharp" -> {
                Set<String> clashing = types.stream()
                        .map(Declaration::name)
                        .filter(Repairs::clashesInCSharp)
                        .collect(Collectors.toCollection(TreeSet::new));
                write(
                        language,
                        generate("--csharp", clashing),
                        code -> Repairs.csharp(ShortForms.csharp(code), clashing));
            }
            case "cpp" -> write(language, generate("--cpp", Repairs.CLASHING_IN_CPP), code -> Repairs.cpp(code, types));
            default ->
                write(
                        language,
                        TypeScriptIndex.addTo(generate("--ts", Set.of())),
                        code -> Repairs.typeScript(ShortForms.typeScript(code)));
        }
    }

    /** One for each file, with all that it includes. */
    List<byte[]> toBinary() throws IOException {
        Path copies = Files.createTempDirectory(work, "schemas");
        schemas.copyTo(copies, UnaryOperator.identity());
        List<String> binary = List.of("-b", "--schema", "--bfbs-builtins", "--bfbs-filenames", copies.toString());
        List<byte[]> all = new ArrayList<>();
        for (SchemaFile schema : schemas.files()) {
            for (Path file : Folders.filesUnder(run(binary, copies, schema), ".bfbs")) {
                all.add(Files.readAllBytes(file));
            }
        }
        return all;
    }

    private void toJava(String defaultPackage) throws IOException {
        JavaOutput output = new JavaOutput(schemas, defaultPackage, out);
        for (byte[] binary : toBinary()) {
            output.shipSchema(binary);
        }
        output.finish(generate("--java", output.clashing()));
    }

    private void write(String language, Map<String, String> files, UnaryOperator<String> edit) throws IOException {
        for (var file : files.entrySet()) {
            Folders.write(
                    out.resolve(language).resolve(file.getKey()),
                    SourceText.unmark(edit.apply(file.getValue())).getBytes(UTF_8));
        }
    }

    private Map<String, String> generate(String languageFlag, Set<String> namesToMark) throws IOException {
        Path copies = Files.createTempDirectory(work, "schemas");
        schemas.copyTo(copies, text -> SourceText.mark(text, namesToMark));
        List<String> options = new ArrayList<>(List.of(languageFlag));
        options.addAll(flags);
        OutputFiles files = new OutputFiles();
        for (SchemaFile schema : schemas.files()) {
            Path target = run(options, copies, schema);
            for (Path file : Folders.filesUnder(target, "")) {
                String path = SourceText.unmark(Folders.withSlashes(target.relativize(file)));
                files.add(path, new String(Files.readAllBytes(file), UTF_8), schema);
            }
        }
        return files.byPath();
    }

    /** Returns a new folder with the output of this one schema. */
    private Path run(List<String> options, Path copies, SchemaFile schema) throws IOException {
        Path target = Files.createTempDirectory(work, "output");
        List<String> arguments = new ArrayList<>(options);
        arguments.addAll(List.of("-I", copies.toString(), "-o", target.toString()));
        arguments.add(copies.resolve(schema.copy).toString());
        String complaints = SourceText.unmark(flatc.run(arguments));
        if (complaints.isEmpty()) {
            return target;
        }
        for (SchemaFile file : schemas.files()) {
            complaints = complaints.replace(copies.resolve(file.copy).toString(), file.path.toString());
        }
        if (complaints.contains("supported in") && complaints.contains("programming language")) {
            complaints += " That is " + flatc.version() + " with " + options.get(0)
                    + ". A current flatc can do more: version 25 has fixed arrays in TypeScript. "
                    + Flatc.HOW_TO_GET_ONE;
        }
        throw new IOException(complaints);
    }
}
