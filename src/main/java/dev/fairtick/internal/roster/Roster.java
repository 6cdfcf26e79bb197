package dev.fairtick.internal.roster;

import dev.fairtick.auth.RejectReason;
import dev.fairtick.auth.RejectedException;
import dev.fairtick.internal.journal.Join;
import dev.fairtick.internal.referee.Entrant;
import dev.fairtick.internal.refusal.Refusals;
import dev.fairtick.internal.session.ResumeRequest;
import dev.fairtick.internal.spi.Rules;
import dev.fairtick.internal.spi.Seat;
import dev.fairtick.internal.spi.Setting;
import dev.fairtick.internal.util.BufferOwner;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Who belongs to a match: its players by seat, its spectators, and those who wait for a seat in it. */
public final class Roster {
    public final List<Member> players = new ArrayList<>(2);
    public final List<Member> spectators = new ArrayList<>(0);

    /** Logged in to an open match that is running, and yet to be put to its game. */
    public final List<Member> applicants = new ArrayList<>(0);

    public final Leavers leavers = new Leavers();

    /** As the tickets or the match's creator have it. Where it is empty, the first to come are seated. */
    public final List<Entrant> expected;

    /** Over the tickets that were let in. */
    private long latestIssueMillis;

    private long latestExpiryMillis;

    private boolean hasBegun;

    private final Members members;
    private final Member.Listener match;
    private final Rules rules;
    private final boolean isOpen;

    /** Whom the game has turned away. They hear of it with the tick's other output. */
    private final List<Member> turnedAway = new ArrayList<>(0);

    /** For each user whom an open match has seated or turned away, when their latest ticket was issued. */
    private final Map<Long, Long> usedTickets = new HashMap<>(0);

    /** All who have watched, and so may know what the players hide. It is not needed for a roster that is fixed. */
    private final Set<Long> watchers = new HashSet<>(0);

    /** Who has last had to make room, until the journal has that. */
    private long displaced;

    public Roster(Members members, Member.Listener match, Rules rules, List<Entrant> expected) {
        this.rules = rules;
        this.members = members;
        this.match = match;
        this.expected = expected;
        isOpen = rules.settings().isOpen();
        expected.forEach(this::addPlayer);
    }

    public boolean hasBegun() {
        return hasBegun;
    }

    /** Whether anyone but spectators has been let in. */
    public boolean hasHadPlayer() {
        return hasBegun || players.stream().anyMatch(player -> player.joined);
    }

    public long latestIssueMillis() {
        return latestIssueMillis;
    }

    public long latestExpiryMillis() {
        return latestExpiryMillis;
    }

    /** An applicant, once an open match runs. */
    public Member addPlayer(Entrant entrant) {

        Member player = new Member(members, match, rules, entrant, hasBegun ? Member.APPLICANT : players.size());
        player.spentUpToMillis = usedTickets.getOrDefault(player.userId, Long.MIN_VALUE);
        (hasBegun ? applicants : players).add(player);
        return player;
    }

    public Member addSpectator(long userId) {
        Member spectator = new Member(members, match, rules, new Entrant(userId, 0, Map.of()), Member.SPECTATOR);
        spectators.add(spectator);
        if (expected.isEmpty() || isOpen) {
            watchers.add(userId);
        }
        return spectator;
    }

    /** The member has been let in on a ticket with these times. */
    public void noteTicket(Member member, long issuedAtMillis, long expiresAtMillis) {
        member.joined = true;
        member.issuedAtMillis = Math.max(member.issuedAtMillis, issuedAtMillis);
        latestIssueMillis = Math.max(latestIssueMillis, issuedAtMillis);
        latestExpiryMillis = Math.max(latestExpiryMillis, expiresAtMillis);
        if (member.isPlaying) {
            useTicketOf(member);
        }
    }

    /** Repeats for a rebuild what a login once did. */
    public Member admitAsRecorded(Join join) {
        (join.spectator() ? spectators : applicants).removeIf(member -> member.userId == join.displaced());
        Member member = join.spectator() ? spectator(join.userId()) : player(join.userId());
        Entrant entrant = join.seat();
        if (join.spectator() && member == null) {
            member = addSpectator(join.userId());
        } else if (member == null || (entrant != null && member.joined)) {
            member = addPlayer(Objects.requireNonNull(entrant));
        }
        member.entrant = entrant != null ? entrant : member.entrant;
        noteTicket(member, join.ownIssuedAtMillis(), join.expiresAtMillis());
        latestIssueMillis = join.issuedAtMillis();
        member.joinBatch = 0;
        return member;
    }

    /** The match begins with these players, of whom the bots come last. In an open one, the others go on waiting. */
    public void begin(List<Entrant> seated) {
        hasBegun = true;
        List<Member> waiting = List.copyOf(players);
        players.clear();
        for (Member player : waiting) {
            if (seated.stream().anyMatch(entrant -> entrant.userId() == player.userId)) {
                player.seat = players.size();
                player.isPlaying = true;
                players.add(player);
                useTicketOf(player);
            } else if (isOpen) {
                player.seat = Member.APPLICANT;
                applicants.add(player);
            }
        }
        for (Entrant bot : seated.subList(players.size(), seated.size())) {
            Member member = new Member(members, match, rules, bot, players.size());
            member.isPlaying = true;
            players.add(member);
        }
    }

    /** Carries out the game's decision on an applicant for this seat. */
    public void decide(long userId, boolean admitted, int seat) {
        Member applicant = Objects.requireNonNull(find(applicants, userId));
        applicants.remove(applicant);
        useTicketOf(applicant);
        if (!admitted) {
            turnedAway.add(applicant);
            return;
        }
        applicant.seat = seat;
        applicant.isPlaying = true;
        if (seat < players.size()) {
            // If the leaver is just asking for their MatchOver again, they get it on the next try.
            players.set(seat, applicant).session.redirect("");
        } else {
            players.add(applicant);
        }
    }

    /** The user's own seat if they still have it, so that nobody has two, or else the first of a told leaver or a bot. */
    public int freeSeatFor(Entrant applicant) {
        Member own = find(players, applicant.userId());
        // Bots keep each team whole.
        boolean keepsTeams =
                rules.settings().is(Setting.BOTS) && rules.settings().is(Setting.TEAMS);
        return own != null
                ? own.seat
                : players.stream()
                        .filter(player -> player.session.isOver() || player.isBot)
                        .filter(player -> !keepsTeams || player.entrant.team() == applicant.team())
                        .mapToInt(player -> player.seat)
                        .findFirst()
                        .orElse(players.size());
    }

    /** Those who have a seat that no newcomer can take. */
    public Stream<Member> users() {
        return players.stream().filter(player -> !player.session.isOver() && !player.isBot);
    }

    /** Those who may not be in another match meanwhile. An open one keeps no seat for anyone who has not come. */
    public List<Long> holders() {
        return Stream.concat(users(), applicants.stream())
                .filter(member -> member.joined || !isOpen)
                .map(member -> member.userId)
                .toList();
    }

    /** Whether an open match has had this ticket from its user, or a later one. */
    public boolean hasUsed(long userId, long issuedAtMillis) {
        Long used = usedTickets.get(userId);
        return used != null && issuedAtMillis <= used;
    }

    /** Whether a match that has begun has seated this member or left them out. They may be from before a rebuild. */
    public boolean hasDecidedOn(Member member) {
        return !isOpen || hasUsed(member.userId, member.issuedAtMillis);
    }

    /** How many users an open match has seated or turned away. */
    public int usersSoFar() {
        return usedTickets.size();
    }

    public boolean hasWatched(long userId) {
        return watchers.contains(userId);
    }

    public int watchersSoFar() {
        return watchers.size();
    }

    /** Gives the place of a spectator or an applicant to another. */
    public void displace(Member gone) {
        gone.session.reject(new RejectedException(RejectReason.TIMED_OUT, "A silent client's place went to another"));
        (gone.seat == Member.SPECTATOR ? spectators : applicants).remove(gone);
        displaced = gone.userId;
    }

    /** All that this login has changed. Call it once for each, before {@link Member#joinBatch} is set. */
    public Join recordOfJoin(Member member, ResumeRequest request, boolean resumed) {
        long gone = displaced;
        displaced = 0;
        return new Join(
                member.userId,
                member.isSpectator(),
                member.joinBatch < 0 && !member.isSpectator() ? member.entrant : null,
                gone,
                latestIssueMillis,
                latestExpiryMillis,
                member.issuedAtMillis,
                request,
                resumed,
                member.session.isClassic());
    }

    public int size() {
        return players.size() + spectators.size() + applicants.size();
    }

    /** In the order of {@link #everyone}. */
    public Member member(int index) {
        int other = index - players.size();
        return other < 0
                ? players.get(index)
                : other < spectators.size() ? spectators.get(other) : applicants.get(other - spectators.size());
    }

    /** As {@link TickRecord#numbering}. */
    public int numbering() {
        int sum = 0;
        for (int index = 0; index < size(); index++) {
            sum = 31 * sum + (int) member(index).session.sent();
        }
        return sum;
    }

    /** An applicant comes before the same user's seat, which they have left. */
    public @Nullable Member player(long userId) {
        Member applicant = find(applicants, userId);
        return applicant != null ? applicant : find(players, userId);
    }

    public @Nullable Member spectator(long userId) {
        return find(spectators, userId);
    }

    /** Those who hear of the match: the players, and then the spectators. */
    public List<Member> audience() {
        List<Member> all = new ArrayList<>(players);
        all.addAll(spectators);
        return all;
    }

    /** Those who may come for the last messages of a finished match. */
    public List<Member> audienceAndLeavers() {
        List<Member> all = audience();
        leavers.forEach(all::add);
        return all;
    }

    /** The audience, and then the applicants. */
    public List<Member> everyone() {
        List<Member> all = audience();
        all.addAll(applicants);
        return all;
    }

    /** The journal has a snapshot of this moment. */
    public void noteSnapshot() {
        players.forEach(player -> player.sentAtSnapshot = player.session.sent());
    }

    /** Whether someone could not resume after a rebuild from the latest snapshot. Their allowance bounds the wait. */
    public boolean isOwedMoreThanLatestSnapshot(List<Seat> seats) {
        for (int seat = 0; seat < players.size(); seat++) {
            if (!seats.get(seat).isOverdue()
                    && players.get(seat).session.isAwayAndMayLack(players.get(seat).sentAtSnapshot)) {
                return true;
            }
        }
        return false;
    }

    public boolean isAnyoneConnected() {
        for (int index = 0; index < size(); index++) {
            if (member(index).session.isConnected()) {
                return true;
            }
        }
        return false;
    }

    public void forEachBuffer(Consumer<BufferOwner> action) {
        for (int index = 0; index < size(); index++) {
            action.accept(member(index).session);
            action.accept(member(index).queue);
        }
        leavers.forEach(leaver -> action.accept(leaver.session));
    }

    public void redirect(String address) {
        Stream.concat(everyone().stream(), turnedAway.stream()).forEach(member -> member.session.redirect(address));
    }

    public void flush(long nowNs) {
        for (int index = 0; index < size(); index++) {
            member(index).session.flush(nowNs);
        }
        if (isOpen) {
            dismissTurnedAway();
        }
    }

    public void dismissTurnedAway() {
        while (!turnedAway.isEmpty()) {
            turnedAway.remove(0).session.reject(Refusals.turnedAway());
        }
    }

    /** The match has ended without them. */
    public void dismissApplicants() {
        dismissTurnedAway();
        applicants.forEach(applicant -> applicant.session.reject(Refusals.noSeat()));
    }

    private void useTicketOf(Member player) {
        if (isOpen) {
            usedTickets.merge(player.userId, player.issuedAtMillis, Math::max);
        }
    }

    private static @Nullable Member find(List<Member> group, long userId) {
        for (int i = 0; i < group.size(); i++) {
            if (group.get(i).userId == userId) {
                return group.get(i);
            }
        }
        return null;
    }
}
