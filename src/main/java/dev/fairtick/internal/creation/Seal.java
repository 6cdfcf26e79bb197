package dev.fairtick.internal.creation;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.function.Consumer;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** Encrypts what a client is to keep and show again, so that it can neither read nor change it. For any thread. */
public final class Seal {
    private static final byte VERSION = 1;
    /** Each message has a key of its own, made with this, so there is no bound on how many one secret may seal. */
    private static final int SALT_BYTES = 24;

    private static final int HEAD_BYTES = 1 + SALT_BYTES;
    private static final int TAG_BYTES = 16;
    private static final String HMAC = "HmacSHA256";

    private final SecretKeySpec secret;
    private final byte[] purpose;
    private final Consumer<byte[]> chance;

    /** What is sealed for one purpose opens for no other. The consumer fills an array at random. */
    public Seal(byte[] secret, String purpose, Consumer<byte[]> chance) {
        this.secret = new SecretKeySpec(secret, HMAC);
        this.purpose = purpose.getBytes(US_ASCII);
        this.chance = chance;
    }

    public byte[] close(byte[] content) {
        byte[] head = new byte[HEAD_BYTES];
        chance.accept(head);
        head[0] = VERSION;
        byte[] sealed = Arrays.copyOf(head, HEAD_BYTES + content.length + TAG_BYTES);
        try {
            cipherFor(Cipher.ENCRYPT_MODE, sealed).doFinal(content, 0, content.length, sealed, HEAD_BYTES);
            return sealed;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Null unless a server with this secret has sealed it. */
    public @Nullable ByteBuffer open(byte[] sealed) {
        try {
            return sealed.length < HEAD_BYTES + TAG_BYTES
                    ? null
                    : ByteBuffer.wrap(cipherFor(Cipher.DECRYPT_MODE, sealed)
                            .doFinal(sealed, HEAD_BYTES, sealed.length - HEAD_BYTES));
        } catch (GeneralSecurityException forged) {
            return null;
        }
    }

    private Cipher cipherFor(int mode, byte[] sealed) throws GeneralSecurityException {
        Mac mac = Mac.getInstance(HMAC);
        mac.init(secret);
        mac.update(sealed, 0, HEAD_BYTES);
        Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
        cipher.init(
                mode,
                new SecretKeySpec(mac.doFinal(purpose), "AES"),
                new GCMParameterSpec(TAG_BYTES * Byte.SIZE, new byte[12]));
        return cipher;
    }
}
