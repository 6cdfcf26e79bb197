package dev.fairtick.support;

import dev.fairtick.fixture.Add;
import dev.fairtick.fixture.Branch;
import dev.fairtick.fixture.Everything;
import dev.fairtick.fixture.Leaf;
import dev.fairtick.fixture.Note;
import dev.fairtick.fixture.Part;
import dev.fairtick.fixture.Point;
import dev.fairtick.game.MessageBuilder;
import dev.fairtick.internal.control.Connect;
import dev.fairtick.internal.control.ForfeitMatch;
import dev.fairtick.internal.control.KeepAlive;
import dev.fairtick.protocol.Chat;

/** Messages for tests, each in a builder of its own. */
public final class Messages {
    private Messages() {}

    public static MessageBuilder add(int points) {
        MessageBuilder out = new MessageBuilder();
        return out.end(Add.createAdd(out, Add.OPCODE, points));
    }

    public static MessageBuilder forfeit() {
        MessageBuilder out = new MessageBuilder();
        return out.end(ForfeitMatch.createForfeitMatch(out, ForfeitMatch.OPCODE));
    }

    public static MessageBuilder note(int number) {
        return note(number, null);
    }

    public static MessageBuilder note(int number, String text) {
        MessageBuilder out = new MessageBuilder();
        return out.end(Note.createNote(out, Note.OPCODE, number, text == null ? 0 : out.createString(text)));
    }

    public static MessageBuilder chat(int id) {
        MessageBuilder out = new MessageBuilder();
        return out.end(Chat.createChat(out, Chat.OPCODE, (short) id));
    }

    public static MessageBuilder withOpcode(int opcode) {
        MessageBuilder out = new MessageBuilder();
        return out.end(Add.createAdd(out, (short) opcode, 0));
    }

    public static MessageBuilder keepAlive(long received, long ping, long pong) {
        MessageBuilder out = new MessageBuilder();
        return out.end(KeepAlive.createKeepAlive(out, KeepAlive.OPCODE, true, received, ping, pong, 0, -1, 0, 0, 0));
    }

    /** Only the three fields that the classic client fills. */
    public static MessageBuilder connect(String matchId, long userId, String token) {
        MessageBuilder out = new MessageBuilder();
        int match = out.createString(matchId);
        int text = out.createString(token);
        Connect.startConnect(out);
        Connect.addOpcode(out, Connect.OPCODE);
        Connect.addUserId(out, userId);
        Connect.addMatchId(out, match);
        Connect.addExternalToken(out, text);
        return out.end(Connect.endConnect(out));
    }

    public static MessageBuilder everything() {
        MessageBuilder inner = new MessageBuilder();
        byte[] nestedLeaf = inner.end(leaf(inner, "nested")).sizedByteArray();
        MessageBuilder out = new MessageBuilder();
        int text = out.createString("plain, é, € and 𝄞");
        Everything.startPointsVector(out, 1);
        Point.createPoint(out, 1, 2);
        int points = out.endVector();
        int numbers = Everything.createNumbersVector(out, new int[] {1, 2, 3});
        int texts = out.createVectorOfTables(new int[] {out.createString("a"), out.createString("b")});
        int leaf = leaf(out, "leaf");
        int leaves = out.createVectorOfTables(new int[] {leaf(out, "x"), leaf(out, "y")});
        int tree = branch(out, branch(out), branch(out, branch(out)));
        int partTypes = out.createByteVector(new byte[] {Part.Leaf, Part.Branch});
        int parts = out.createVectorOfTables(new int[] {leaf(out, "part"), branch(out)});
        int part = leaf(out, "only");
        int nested = out.createByteVector(nestedLeaf);
        Everything.startEverything(out);
        Everything.addOpcode(out, Everything.OPCODE);
        Everything.addNumber(out, 7);
        Everything.addText(out, text);
        Everything.addPoint(out, Point.createPoint(out, 3, 4));
        Everything.addPoints(out, points);
        Everything.addNumbers(out, numbers);
        Everything.addTexts(out, texts);
        Everything.addLeaf(out, leaf);
        Everything.addLeaves(out, leaves);
        Everything.addPartType(out, Part.Leaf);
        Everything.addPart(out, part);
        Everything.addPartsType(out, partTypes);
        Everything.addParts(out, parts);
        Everything.addTree(out, tree);
        Everything.addNested(out, nested);
        return out.end(Everything.endEverything(out));
    }

    public static int leaf(MessageBuilder out, String name) {
        return Leaf.createLeaf(out, out.createString(name));
    }

    public static int branch(MessageBuilder out, int... children) {
        return Branch.createBranch(out, out.createVectorOfTables(children));
    }
}
