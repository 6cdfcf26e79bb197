package dev.fairtick.internal.transport;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.support.Frames;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Random;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

class PacketCipherTest {
    @ParameterizedTest
    @CsvFileSource(files = "src/clients/behaviour/datagrams.txt", delimiter = ' ')
    void itSealsTheVectorsThatAllClientsShare(String keys, String plain, String sealed) {
        byte[] datagram = Arrays.copyOf(HexFormat.of().parseHex(plain), sealed.length() / 2);
        new PacketCipher(HexFormat.of().parseHex(keys), 0, new PacketCipher.Buffers())
                .seal(datagram, plain.length() / 2);
        assertThat(datagram).asHexString().isEqualToIgnoringCase(sealed);
    }

    @Test
    void itIsStandardAesCtrThenHmac() throws GeneralSecurityException {
        byte[] keys = new byte[PacketCipher.KEY_BYTES];
        byte[] plain = new byte[PacketCipher.LARGEST_DATAGRAM - PacketCipher.TAG_BYTES];
        Random random = new Random(1);
        random.nextBytes(keys);
        random.nextBytes(plain);
        byte[] sealed = Arrays.copyOf(plain, PacketCipher.LARGEST_DATAGRAM);
        PacketCipher ours = new PacketCipher(keys, 0, new PacketCipher.Buffers());
        ours.seal(sealed, plain.length);

        byte[] counter = Arrays.copyOf(Arrays.copyOfRange(plain, 8, 12), 16);
        Cipher ctr = Cipher.getInstance("AES/CTR/NoPadding");
        ctr.init(
                Cipher.ENCRYPT_MODE,
                new SecretKeySpec(keys, 0, 16, "AES"),
                new javax.crypto.spec.IvParameterSpec(counter));
        byte[] encrypted = Frames.join(Arrays.copyOf(plain, 12), ctr.doFinal(plain, 12, plain.length - 12));
        Mac hmac = Mac.getInstance("HmacSHA256");
        hmac.init(new SecretKeySpec(keys, 16, 32, "HmacSHA256"));
        assertThat(sealed).isEqualTo(Frames.join(encrypted, Arrays.copyOf(hmac.doFinal(encrypted), 16)));

        for (int at = 0; at < sealed.length; at++) {
            byte[] forged = sealed.clone();
            forged[at] ^= 1;
            assertThat(ours.open(forged, plain.length)).isFalse();
        }
        assertThat(ours.open(sealed, plain.length)).isTrue();
        assertThat(sealed).startsWith(plain);
    }
}
