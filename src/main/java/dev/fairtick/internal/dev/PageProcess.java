package dev.fairtick.internal.dev;

import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;

/** A page's own development server, if the project has a page: {@code npm run dev} in its folder. */
public final class PageProcess {
    private static final String NPM = File.separatorChar == '\\' ? "npm.cmd" : "npm";

    private PageProcess() {}

    /** Runs it until the end of input, which comes however Maven ends. By itself it would live on, and keep its port. */
    public static void main(String[] arguments) throws IOException {
        new ProcessBuilder(NPM, "run", "dev")
                .inheritIO()
                .redirectInput(ProcessBuilder.Redirect.PIPE)
                .start();
        System.in.transferTo(OutputStream.nullOutputStream());
        ProcessHandle.current().descendants().toList().forEach(ProcessHandle::destroy);
    }

    /** Close what it returns to stop the page's server. */
    static OutputStream start(File folder, String libraries) throws IOException, InterruptedException {
        File manifest = new File(folder, "package.json");
        if (!manifest.exists()) {
            return OutputStream.nullOutputStream();
        }
        if (new File(folder, "node_modules/.package-lock.json").lastModified() < manifest.lastModified()) {
            install(folder);
        }
        return ServerProcess.java(folder, libraries, List.of(PageProcess.class.getName()))
                .getOutputStream();
    }

    private static void install(File folder) throws IOException, InterruptedException {
        Process npm;
        try {
            npm = new ProcessBuilder(NPM, "install", "--no-audit", "--no-fund")
                    .directory(folder)
                    .inheritIO()
                    .start();
        } catch (IOException e) {
            throw new IOException("The page in " + folder + " needs npm: install Node.js 20.19 or later", e);
        }
        if (npm.waitFor() != 0) {
            throw new IOException("npm install has failed in " + folder);
        }
    }
}
