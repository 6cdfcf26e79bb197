package dev.fairtick.internal.util;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class SubscriberTest {
    @Test
    void aWhole64OfIpv6IsOne() throws IOException {
        Set<Subscriber> all = new HashSet<>();
        for (String address : List.of(
                "2001:db8:0:1::1", "2001:db8:0:1:ffff::2", "2001:db8:0:2::1", "0.0.0.1", "0.0.0.2", "0:0:0:1::")) {
            all.add(Subscriber.at(InetAddress.getByName(address)));
        }
        assertThat(all).hasSize(5);
    }
}
