// Joins two new TUN devices by a link that loses and delays packets, for kernels that have no netem.
#define _GNU_SOURCE
#include "clock.h"
#include <fcntl.h>
#include <linux/if_tun.h>
#include <net/if.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { LARGEST_PACKET = 1500, MOST_PACKETS = 8192, LONGEST_WAIT_US = 100000 };

struct packet {
    int64_t due_us;
    ssize_t length;
    char bytes[LARGEST_PACKET];
};

// The packets on their way in one direction, oldest first.
struct lane {
    int from, to;
    unsigned head, tail;
    struct packet packets[MOST_PACKETS];
};

static int open_tun(const char *name) {
    struct ifreq request = {.ifr_flags = IFF_TUN | IFF_NO_PI};
    snprintf(request.ifr_name, sizeof request.ifr_name, "%s", name);
    int device = open("/dev/net/tun", O_RDWR | O_NONBLOCK);
    if (device < 0 || ioctl(device, TUNSETIFF, &request) < 0) {
        perror("Cannot make a TUN device");
        exit(1);
    }
    return device;
}

// One slot stays free, so that a full lane can still read a packet and drop it.
static void take(struct lane *lane, double loss, int64_t delay_us) {
    while (1) {
        struct packet *next = &lane->packets[lane->tail % MOST_PACKETS];
        next->length = read(lane->from, next->bytes, sizeof next->bytes);
        if (next->length <= 0) return;
        next->due_us = now_us() + delay_us;
        if (drand48() >= loss && lane->tail - lane->head < MOST_PACKETS - 1) lane->tail++;
    }
}

// Returns the time until the next packet is due.
static int64_t pass(struct lane *lane) {
    for (; lane->head != lane->tail; lane->head++) {
        const struct packet *next = &lane->packets[lane->head % MOST_PACKETS];
        int64_t wait_us = next->due_us - now_us();
        if (wait_us > 0) return wait_us;
        // A device that is not up yet loses the packet.
        if (write(lane->to, next->bytes, next->length) < 0) continue;
    }
    return LONGEST_WAIT_US;
}

int main(int count, char **arguments) {
    if (count != 6) {
        fputs("usage: lossy DEVICE DEVICE LOSS_PERCENT ONE_WAY_MICROS SECONDS\n", stderr);
        return 2;
    }
    static struct lane lanes[2];
    lanes[0].from = lanes[1].to = open_tun(arguments[1]);
    lanes[1].from = lanes[0].to = open_tun(arguments[2]);
    double loss = atof(arguments[3]) / 100;
    int64_t delay_us = atoll(arguments[4]);
    int64_t end_us = now_us() + atoll(arguments[5]) * 1000000;
    srand48(1);
    struct pollfd devices[] = {{.fd = lanes[0].from, .events = POLLIN}, {.fd = lanes[1].from, .events = POLLIN}};
    while (now_us() < end_us) {
        int64_t wait_us = LONGEST_WAIT_US;
        for (int i = 0; i < 2; i++) {
            take(&lanes[i], loss, delay_us);
            int64_t next_us = pass(&lanes[i]);
            if (next_us < wait_us) wait_us = next_us;
        }
        ppoll(devices, 2, &(struct timespec){.tv_nsec = wait_us * 1000}, NULL);
    }
    return 0;
}
