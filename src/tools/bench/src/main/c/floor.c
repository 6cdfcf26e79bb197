// The yardstick for a server's cost: the least work that answers load.c over TLS, with one system call per read and
// per write, and no matches, checks or fairness. It prints its port, and ends when its standard input does.
#define _GNU_SOURCE
#include "clock.h"
#include "messages.h"
#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <openssl/ssl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <unistd.h>

enum { MOST = 65536, POLL_EVERY_US = 2000 };

// By descriptor.
static struct {
    SSL *tls;
    int joined;
    int32_t score;
} peers[MOST];
static int highest, poller;

static void watch(int fd) {
    epoll_ctl(poller, EPOLL_CTL_ADD, fd, &(struct epoll_event){EPOLLIN, {.fd = fd}});
}

static void admit(int listener, SSL_CTX *context) {
    int fd, on = 1;
    while ((fd = accept4(listener, 0, 0, SOCK_NONBLOCK)) >= 0) {
        if (fd >= MOST) {
            close(fd);
            return;
        }
        setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
        peers[fd].tls = SSL_new(context);
        SSL_set_fd(peers[fd].tls, fd);
        SSL_set_accept_state(peers[fd].tls);
        watch(fd);
        if (fd > highest) highest = fd;
    }
}

static void drain(int fd) {
    uint8_t m[16384];
    do {
        int n = SSL_read(peers[fd].tls, m, sizeof m);
        if (n <= 0) {
            if (SSL_get_error(peers[fd].tls, n) == SSL_ERROR_WANT_READ) return;
            SSL_free(peers[fd].tls);
            close(fd);
            memset(&peers[fd], 0, sizeof *peers);
            return;
        }
        if (n == CONNECT_BYTES && m[CONNECT_OPCODE_AT] == CONNECT) peers[fd].joined = 1;
        if (n == SMALL_BYTES && m[SMALL_OPCODE_AT] == PLAYER_INPUT) peers[fd].score += (int8_t)m[SMALL_VALUE_AT];
    } while (SSL_has_pending(peers[fd].tls));
}

static void broadcast(void) {
    uint8_t state[44] = {20, 0, 0, 0, 0, 0, 14, 0, 24, 0, 4, 0, 8, 0, 12, 0, 16, 0, 20, 0, 14, 0, 0, 0, GAME_STATE};
    for (int fd = 0; fd <= highest; fd++) {
        if (!peers[fd].joined) continue;
        memcpy(state + 36, &peers[fd].score, 4);
        SSL_write(peers[fd].tls, state, sizeof state);
    }
}

int main(int argc, char **argv) {
    if (argc != 4 || atoi(argv[1]) < 1) {
        fprintf(stderr, "usage: floor TICK_MS CERT KEY\n");
        return 2;
    }
    struct sockaddr_in at = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t length = sizeof at;
    int listener = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK, 0);
    int64_t tick_us = atoi(argv[1]) * 1000LL, due = now_us() + tick_us;
    SSL_CTX *context = SSL_CTX_new(TLS_server_method());
    SSL_CTX_set_read_ahead(context, 1);
    signal(SIGPIPE, SIG_IGN);
    if (!SSL_CTX_use_certificate_chain_file(context, argv[2]) ||
        !SSL_CTX_use_PrivateKey_file(context, argv[3], SSL_FILETYPE_PEM) ||
        bind(listener, (struct sockaddr *)&at, sizeof at) || listen(listener, 4096) ||
        getsockname(listener, (struct sockaddr *)&at, &length)) {
        perror("floor");
        close(listener);
        return 1;
    }
    poller = epoll_create1(0);
    watch(listener);
    watch(STDIN_FILENO);
    printf("port=%d\n", ntohs(at.sin_port));
    fflush(stdout);

    for (;;) {
        static struct epoll_event events[MOST];
        int ready = epoll_wait(poller, events, MOST, 0), logging_in = 0;
        for (int i = 0; i < ready; i++) {
            int fd = events[i].data.fd;
            if (fd == STDIN_FILENO) return 0;
            logging_in |= !peers[fd].joined;
            if (fd == listener) {
                admit(listener, context);
            } else {
                drain(fd);
            }
        }
        int64_t left = due - now_us();
        if (left <= 0) {
            due += tick_us * (1 - left / tick_us);
            broadcast();
        } else if (!logging_in) {
            sleep_us(left < POLL_EVERY_US ? left : POLL_EVERY_US);
        }
    }
}
