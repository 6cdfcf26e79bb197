package dev.fairtick.internal.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.internal.metrics.Count;
import dev.fairtick.internal.metrics.Stats;
import dev.fairtick.internal.tls.Credentials;
import dev.fairtick.internal.tls.Pair;
import dev.fairtick.internal.tls.Pem;
import dev.fairtick.support.CapturedLog;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CertificatesTest {
    @Test
    void renewedFilesAreTakenUpOnceBothHaveChanged(@TempDir Path folder) throws IOException {
        Path certificate = Files.writeString(folder.resolve("Sync.crt"), Pair.RSA.certificatePem());
        Path key = Files.writeString(folder.resolve("Sync.key"), Pair.RSA.pkcs8Pem());
        Stats stats = new Stats();
        Certificates certificates = new Certificates(
                Credentials.fromFiles(
                        List.of(certificate, key),
                        () -> Pem.read(Files.readAllBytes(certificate), "crt", Files.readAllBytes(key), "key")),
                stats);
        CapturedLog.clear();
        certificates.checkFiles();
        Files.writeString(certificate, Pair.EC.certificatePem());
        certificates.checkFiles();
        certificates.checkFiles();
        assertThat(stats.get(Count.CERTIFICATE_RENEWALS)).isZero();
        assertThat(CapturedLog.containing("the old one stays")).hasSize(1);
        Files.writeString(key, Pair.EC.pkcs8Pem());
        certificates.checkFiles();
        certificates.checkFiles();
        assertThat(stats.get(Count.CERTIFICATE_RENEWALS)).isEqualTo(1);
    }
}
