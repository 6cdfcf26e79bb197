package dev.fairtick.simulation;

import dev.fairtick.internal.match.MatchPhase;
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
        FAILED_REBUILD,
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
        SLOW,
        BAD_DEPLOY
    }

    enum Fleet implements Fault {
        CRASH,
        SUSPEND,
        OUT_OF_REACH,
        SLOW,
        DOWN,
        LOST_ANSWERS,
        STALL_IN_A_TASK,
        DRAIN,
        BAD_DEPLOY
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
        ABORT_WHILE_FILLING(Blow.ABORT, MatchPhase.FILLING),
        ABORT_BEFORE_TICK_0(Blow.ABORT, MatchPhase.STARTING),
        ABORT_AFTER_REBUILD(Blow.ABORT, MatchPhase.RECOVERING),
        SUSPEND_WHILE_FILLING(Blow.SUSPEND, MatchPhase.FILLING),
        SUSPEND_BEFORE_TICK_0(Blow.SUSPEND, MatchPhase.STARTING),
        SUSPEND_AFTER_REBUILD(Blow.SUSPEND, MatchPhase.RECOVERING),
        CRASH_WHILE_FILLING(Blow.CRASH, MatchPhase.FILLING),
        CRASH_BEFORE_TICK_0(Blow.CRASH, MatchPhase.STARTING),
        CRASH_AFTER_REBUILD(Blow.CRASH, MatchPhase.RECOVERING),
        DROP_BEFORE_TICK_0(Blow.DROP, MatchPhase.STARTING),
        STAY_AWAY_AFTER_REBUILD(Blow.STAY_AWAY, MatchPhase.RECOVERING),
        ABORT_WHILE_RESERVED(Blow.ABORT, MatchPhase.RESERVED),
        SUSPEND_WHILE_RESERVED(Blow.SUSPEND, MatchPhase.RESERVED),
        SUSPEND_BEFORE_THE_RESULT_IS_STORED(Blow.ABORT_AND_SUSPEND, MatchPhase.FILLING);

        enum Blow {
            /** Of one player's link. */
            DROP,
            /** No player can reach the server for longer than it waits. */
            STAY_AWAY,
            ABORT,
            /** With no journal, it is a stop for good. */
            SUSPEND,
            CRASH,
            /** The store is slow meanwhile, or out of order. */
            ABORT_AND_SUSPEND
        }

        final Blow blow;
        final MatchPhase phase;

        Ambush(Blow blow, MatchPhase phase) {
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
