package dev.fairtick.internal.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Gauge;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.tls.Credentials;
import dev.fairtick.internal.tls.Pair;
import dev.fairtick.internal.tls.Pem;
import dev.fairtick.internal.tls.Pkcs12;
import dev.fairtick.support.CapturedLog;
import java.io.ByteArrayOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CertificateDatesTest {
    private static final char[] PASSWORD = "password".toCharArray();

    private final Stats stats = new Stats();
    private Instant now = day(0);

    @BeforeEach
    void forgetTheLog() {
        CapturedLog.clear();
    }

    @Test
    void warningsBeginTwoWeeksBeforeTheEndAndComeDaily() throws Exception {
        Certificates certificates = serve(pem(leaf(-10, 30)));
        assertThat(expiry()).isEqualTo(day(30));
        checkOn(certificates, 15);
        assertThat(warnings("")).isZero();
        checkOn(certificates, 17);
        now = now.plus(Duration.ofHours(23));
        certificates.checkFiles();
        assertThat(warnings("expires soon")).isEqualTo(1);
        checkOn(certificates, 18);
        assertThat(warnings("expires soon")).isEqualTo(2);
        checkOn(certificates, 31);
        assertThat(warnings("expired at " + day(30))).isEqualTo(1);
    }

    @Test
    void aCertificateOutsideItsDatesIsServedWithAWarningAtStartAndOnRenewal() throws Exception {
        Certificates certificates = serve(pem(leaf(-10, -1), leaf(-20, -5)));
        assertThat(warnings("expired at " + day(-1))).isEqualTo(1);
        certificates.replace(pem(leaf(5, 90), leaf(50, 200)));
        assertThat(warnings("not valid until " + day(5))).isEqualTo(1);
        assertThat(expiry()).isEqualTo(day(90));
        certificates.replace(new Credentials(SSLContext.getDefault(), null, null));
        assertThat(expiry()).isEqualTo(Instant.EPOCH);
        assertThat(warnings("")).isEqualTo(2);
    }

    @Test
    void anIssuerThatEndsFirstCounts() throws Exception {
        serve(pem(leaf(-10, 90), authority(-10, 3)));
        assertThat(expiry()).isEqualTo(day(3));
        assertThat(warnings("\"CN=authority\" expires soon")).isEqualTo(1);
    }

    @Test
    void aRenewalIsTakenUpOnceItIsValidEvenIfItsFileHasGone(@TempDir Path folder) throws Exception {
        Path file = Files.write(folder.resolve("all.pem"), file(List.of(leaf(20, 120), leaf(-10, 60))));
        Certificates certificates = serve(Credentials.fromFiles(
                List.of(file), () -> Pem.read(Credentials.read(file), "crt", Credentials.read(file), "key")));
        Files.delete(file);
        checkOn(certificates, 19);
        assertThat(expiry()).isEqualTo(day(60));
        checkOn(certificates, 20);
        checkOn(certificates, 21);
        assertThat(expiry()).isEqualTo(day(120));
        assertThat(stats.get(Count.CERTIFICATE_RENEWALS)).isEqualTo(1);
    }

    @Test
    void theValidChainThatLastsLongestIsChosenInAnyOrder() throws Exception {
        Pair leaf = leaf(-5, 90);
        Pair issuer = authority(-5, 400);
        Pair namesake = new Pair(Pair.RSA.keys(), Pair.AUTHORITY.certificate());
        List<Pair> all = new ArrayList<>(List.of(
                leaf,
                leaf(-90, -1),
                leaf(-1, 30),
                leaf(9, 200),
                issuer,
                authority(-90, -1),
                authority(-1, 100),
                authority(9, 900),
                namesake.reissued(namesake, day(-5), day(800))));
        Random random = new Random(1);
        for (int round = 0; round < 20; round++) {
            Collections.shuffle(all, random);
            assertThat(pem(all.toArray(Pair[]::new)).at(now).chain()).containsExactly(leaf.parsed(), issuer.parsed());
        }
    }

    @Test
    void aRenewalIsFoundInAnyEntryOfAPkcs12File() throws Exception {
        Certificate old = Pair.RSA.reissued(Pair.RSA, day(-90), day(-1)).parsed();
        Certificate renewed = Pair.RSA.reissued(Pair.RSA, day(-5), day(90)).parsed();
        for (String place : List.of("in a second key entry", "in an entry of its own")) {
            KeyStore store = KeyStore.getInstance("PKCS12");
            store.load(null, null);
            store.setKeyEntry("old", Pair.RSA.keys().getPrivate(), PASSWORD, new Certificate[] {old});
            switch (place) {
                case "in a second key entry" ->
                    store.setKeyEntry("new", Pair.RSA.keys().getPrivate(), PASSWORD, new Certificate[] {renewed});
                default -> store.setCertificateEntry("new", renewed);
            }
            ByteArrayOutputStream file = new ByteArrayOutputStream();
            store.store(file, PASSWORD);
            assertThat(Credentials.of(Pkcs12.read(file.toByteArray(), PASSWORD, "p12"))
                            .at(now)
                            .chain())
                    .as(place)
                    .isEqualTo(List.of(renewed));
        }
    }

    private Certificates serve(Credentials credentials) {
        return new Certificates(credentials, stats, () -> now);
    }

    private void checkOn(Certificates certificates, int day) {
        now = day(day);
        certificates.checkFiles();
        certificates.checkFiles();
    }

    private Instant expiry() {
        return Instant.ofEpochSecond(stats.get(Gauge.CERTIFICATE_EXPIRY_TIMESTAMP_SECONDS));
    }

    private static long warnings(String text) {
        return CapturedLog.containing("WARN The certificate ").stream()
                .filter(line -> line.contains(text))
                .count();
    }

    private static Credentials pem(Pair... certificates) throws Exception {
        byte[] file = file(List.of(certificates));
        return Credentials.of(Pem.read(file, "crt", file, "key"));
    }

    private static byte[] file(List<Pair> certificates) {
        return (certificates.stream().map(Pair::certificatePem).collect(Collectors.joining()) + Pair.EC.pkcs8Pem())
                .getBytes(UTF_8);
    }

    private static Pair leaf(int from, int until) throws Exception {
        return Pair.EC.reissued(Pair.AUTHORITY, day(from), day(until));
    }

    private static Pair authority(int from, int until) throws Exception {
        return Pair.AUTHORITY.reissued(Pair.AUTHORITY, day(from), day(until));
    }

    private static Instant day(int number) {
        return Instant.parse("2020-01-01T00:00:00Z").plus(Duration.ofDays(number));
    }
}
