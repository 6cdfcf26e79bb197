package dev.fairtick.simulation;

import java.util.Arrays;
import java.util.List;

/** Every kind of fault that a seed can cause. A whole run must reach each. */
sealed interface Fault {
    /** Of a user's own network or device. */
    enum User implements Fault {
        CUT,
        UNNOTICED_CUT,
        BLOCKED,
        BLOCKED_DOWNWARD,
        RECONNECT,
        LATE_RECONNECT,
        FROZEN,
        NEW_PORT,
        FIREWALL
    }

    /** Those who do not follow the protocol, or whose network is not good enough. */
    enum Rogue implements Fault {
        NO_SHOW,
        QUITTER,
        VANISHER,
        FLICKERER,
        RECONNECTER,
        FLOODER,
        POISONER,
        MUMBLER,
        ON_A_TRAIN,
        /** Sends a few large messages at once. */
        STUFFER,
        /** Has the game write much, and reads none of it. */
        HOARDER
    }

    /** What else befalls one match. */
    enum Match implements Fault {
        APP_PAUSE,
        BLACKOUT,
        DROP_OUT,
        COME_BACK,
        BUGGY_GAME,
        HOST_ABORT,
        ONLY_SPECTATORS
    }

    enum Server implements Fault {
        STALL,
        AUTHENTICATOR_FAILS,
        AUTHENTICATOR_IS_SILENT,
        AUTHENTICATOR_HANGS,
        HOST_SERVICE_FAILS,
        HOST_SERVICE_IS_SILENT,
        HOST_SERVICE_HANGS,
        LISTENER_FAILS,
        LISTENER_HANGS,
        DRAIN
    }

    enum Folder implements Fault {
        CRASH,
        SUSPEND,
        FULL,
        SLOW
    }

    enum Fleet implements Fault {
        CRASH,
        SUSPEND,
        OUT_OF_REACH,
        SLOW,
        DOWN,
        LOST_ANSWERS,
        STALL_IN_A_TASK,
        DRAIN
    }

    /** How and when a process dies. */
    enum Crash implements Fault {
        KILL,
        LOSS_OF_POWER,
        IN_THE_STORE,
        IN_A_SOCKET_WRITE,
        IN_THE_GAME,
        IN_THE_HOST,
        AGAIN_AFTER_A_START,
        AFTER_TWO_SNAPSHOTS,
        TORN_WRITE
    }

    /** A step of a wall clock. */
    enum Clock implements Fault {
        SERVER_FORWARD,
        SERVER_BACK,
        USER_FORWARD,
        USER_BACK,
        DATABASE_FORWARD,
        DATABASE_BACK
    }

    /** Where a bit flips. */
    enum Damage implements Fault {
        FORMAT_FILE,
        FINISHED_FILE,
        JOURNAL_FILE_ID,
        JOURNAL_FILE,
        LOG_FILE_BODY,
        LOG_FILE_FRAMING,
        JOURNAL_ROW,
        LOG_ROW_BODY,
        LOG_ROW_FRAMING,
        SUMMARY_ROW
    }

    /** A small limit. It counts when the server refuses someone for it. */
    enum Full implements Fault {
        LOGIN_QUEUE,
        INPUT_QUEUE,
        OUTPUT_QUEUE,
        MEMORY
    }

    /** A blow that is timed for a brief state of a match. */
    enum Ambush implements Fault {
        ABORT_WHILE_FILLING(Blow.ABORT, Phase.FILLING),
        ABORT_BEFORE_TICK_0(Blow.ABORT, Phase.FULL),
        ABORT_AFTER_REBUILD(Blow.ABORT, Phase.REBUILT),
        SUSPEND_WHILE_FILLING(Blow.SUSPEND, Phase.FILLING),
        SUSPEND_BEFORE_TICK_0(Blow.SUSPEND, Phase.FULL),
        SUSPEND_AFTER_REBUILD(Blow.SUSPEND, Phase.REBUILT),
        CRASH_WHILE_FILLING(Blow.CRASH, Phase.FILLING),
        CRASH_BEFORE_TICK_0(Blow.CRASH, Phase.FULL),
        CRASH_AFTER_REBUILD(Blow.CRASH, Phase.REBUILT);

        enum Blow {
            ABORT,
            /** With no journal, it is a stop for good. */
            SUSPEND,
            CRASH
        }

        enum Phase {
            FILLING,
            /** Between the last join and tick 0. */
            FULL,
            /** It waits for its players. */
            REBUILT
        }

        final Blow blow;
        final Phase phase;

        Ambush(Blow blow, Phase phase) {
            this.blow = blow;
            this.phase = phase;
        }
    }

    static List<Fault> all() {
        return Arrays.stream(Fault.class.getPermittedSubclasses())
                .flatMap(kind -> Arrays.stream(kind.getEnumConstants()))
                .map(Fault.class::cast)
                .toList();
    }

    default String label() {
        return getClass().getSimpleName() + "." + this;
    }
}
