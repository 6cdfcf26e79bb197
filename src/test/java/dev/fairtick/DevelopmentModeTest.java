package dev.fairtick;

import static org.assertj.core.api.Assertions.assertThat;

import dev.fairtick.auth.Authenticator;
import dev.fairtick.internal.server.Development;
import dev.fairtick.internal.server.ServerConfig;
import dev.fairtick.internal.tls.SelfSigned;
import dev.fairtick.support.Duel;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.postgresql.ds.PGSimpleDataSource;

class DevelopmentModeTest {
    private final SyncConfig.Builder config =
            SyncConfig.builder(Duel.rules().build()).withoutTls().authenticator(Authenticator.insecureAcceptAll());

    @TempDir
    Path folder;

    @Test
    void itListensOnLoopbackAloneAndLeavesTheRealJournalAlone() {
        ServerConfig local = config.port(7000)
                .adminHost("0.0.0.0")
                .adminPort(7001)
                .journalTo(new PGSimpleDataSource(), "game.example:7000")
                .build()
                .settings
                .forDevelopment(folder);

        assertThat(local.address()).isEqualTo(new InetSocketAddress(InetAddress.getLoopbackAddress(), 7000));
        assertThat(local.adminAddress()).isEqualTo(new InetSocketAddress(InetAddress.getLoopbackAddress(), 7001));
        assertThat(local.journal().database()).isNull();
        assertThat(local.journal().folder()).isEqualTo(folder);
    }

    @Test
    void itIsOffInAnyProcessThatHasAnotherMainClass() {
        assertThat(Development.apply(config.build().settings).isDevelopment()).isFalse();
        assertThat(Development.keyFile()).isNull();
    }

    @Test
    void aSelfSignedKeyOutlastsABuild() throws IOException {
        Path file = folder.resolve("key");

        assertThat(SelfSigned.create(file).certificate().getPublicKey())
                .isEqualTo(SelfSigned.create(file).certificate().getPublicKey())
                .isNotEqualTo(SelfSigned.create(null).certificate().getPublicKey());
    }
}
