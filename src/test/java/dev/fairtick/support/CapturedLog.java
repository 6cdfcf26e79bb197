package dev.fairtick.support;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.ArrayDeque;
import java.util.List;
import org.slf4j.ILoggerFactory;
import org.slf4j.IMarkerFactory;
import org.slf4j.Marker;
import org.slf4j.event.Level;
import org.slf4j.helpers.BasicMarkerFactory;
import org.slf4j.helpers.LegacyAbstractLogger;
import org.slf4j.helpers.MessageFormatter;
import org.slf4j.helpers.NOPMDCAdapter;
import org.slf4j.spi.MDCAdapter;
import org.slf4j.spi.SLF4JServiceProvider;

/** The tests' logging back end: it keeps the latest lines, at every level, for assertions. */
public final class CapturedLog implements SLF4JServiceProvider {
    private static final ArrayDeque<String> LINES = new ArrayDeque<>();

    public static synchronized List<String> containing(String text) {
        return LINES.stream().filter(line -> line.contains(text)).toList();
    }

    public static String await(String text) {
        Await.until("a log line with " + text, () -> !containing(text).isEmpty());
        return containing(text).get(0);
    }

    public static synchronized void clear() {
        LINES.clear();
    }

    private static synchronized void add(String line) {
        LINES.add(line);
        if (LINES.size() > 2_000) {
            LINES.remove();
        }
    }

    @Override
    public ILoggerFactory getLoggerFactory() {
        return name -> new Capture();
    }

    @Override
    public IMarkerFactory getMarkerFactory() {
        return new BasicMarkerFactory();
    }

    @Override
    public MDCAdapter getMDCAdapter() {
        return new NOPMDCAdapter();
    }

    @Override
    public String getRequestedApiVersion() {
        return "2.0.99";
    }

    @Override
    public void initialize() {}

    private static final class Capture extends LegacyAbstractLogger {
        @Override
        protected void handleNormalizedLoggingCall(
                Level level, Marker marker, String pattern, Object[] arguments, Throwable cause) {
            StringWriter line =
                    new StringWriter().append(level + " " + MessageFormatter.basicArrayFormat(pattern, arguments));
            if (cause != null) {
                cause.printStackTrace(new PrintWriter(line.append('\n')));
            }
            add(line.toString());
        }

        @Override
        protected String getFullyQualifiedCallerName() {
            return null;
        }

        @Override
        public boolean isTraceEnabled() {
            return true;
        }

        @Override
        public boolean isDebugEnabled() {
            return true;
        }

        @Override
        public boolean isInfoEnabled() {
            return true;
        }

        @Override
        public boolean isWarnEnabled() {
            return true;
        }

        @Override
        public boolean isErrorEnabled() {
            return true;
        }
    }
}
