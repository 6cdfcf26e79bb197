// Plays score-race over TLS on loopback, in the classic framing. It prints a line of name=value pairs once its players
// have joined. On standard input, '[' opens the measured window, ']' prints its figures, and the end stops the load.
#define _GNU_SOURCE
#include "clock.h"
#include "histogram.h"
#include "messages.h"
#include <arpa/inet.h>
#include <errno.h>
#include <netinet/tcp.h>
#include <openssl/ssl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <unistd.h>

enum { INPUT_EVERY_MS = 100, EVENTS = 512, GIVE_UP_US = 60000000 };

typedef struct {
    SSL *tls;
    int fd, secured, playing, lost, slots, score, wanted;
    int64_t state_at, input_at;
} Player;

static Player *players;
static int count, tick_ms, server_pid, poller;
static int opened, handshaking, playing, lost;
// Players that got to play or never will, and when the last of them did.
static int settled;
static int64_t settled_at;

// Until it is first opened, this covers the joining.
static struct {
    int64_t from;
    double server_cpu, own_cpu;
    long states, inputs;
    Histogram gaps, delays;
} window;

static void settle(void) {
    settled++;
    settled_at = now_us();
}

static void lose(Player *p) {
    if (p->lost) return;
    if (!p->playing) settle();
    p->lost = 1;
    lost++;
    handshaking -= !p->secured;
    close(p->fd);
}

static void transmit(Player *p, const void *message, int size) {
    if (SSL_write(p->tls, message, size) != size) lose(p);
}

static void send_small(Player *p, int16_t opcode, int32_t value) {
    uint8_t m[SMALL_BYTES];
    build_small(m, opcode, value);
    transmit(p, m, sizeof m);
}

static void shake_hands(Player *p) {
    int outcome = SSL_get_error(p->tls, SSL_connect(p->tls));
    // A burst can overflow the server's backlog, and the connection then completes later.
    struct epoll_event event = {outcome == SSL_ERROR_WANT_WRITE ? EPOLLOUT : EPOLLIN, {.ptr = p}};
    epoll_ctl(poller, EPOLL_CTL_MOD, p->fd, &event);
    if (outcome == SSL_ERROR_NONE) {
        uint8_t m[CONNECT_BYTES];
        p->secured = 1;
        handshaking--;
        build_connect(m, getpid(), p - players);
        transmit(p, m, sizeof m);
    } else if (outcome != SSL_ERROR_WANT_READ && outcome != SSL_ERROR_WANT_WRITE) {
        lose(p);
    }
}

static void see_state(Player *p, int score) {
    int64_t now = now_us();
    if (p->playing) {
        record(&window.gaps, now - p->state_at);
    } else {
        p->playing = 1;
        playing++;
        settle();
    }
    window.states++;
    p->state_at = now;
    p->score = score;
    if (p->input_at && score == p->wanted) {
        record(&window.delays, now - p->input_at);
        p->input_at = 0;
    }
}

static void serve(Player *p) {
    uint8_t m[16384];
    if (p->lost) return;
    if (!p->secured) {
        shake_hands(p);
        return;
    }
    do {
        int n = SSL_read(p->tls, m, sizeof m);
        if (n <= 0) {
            if (SSL_get_error(p->tls, n) != SSL_ERROR_WANT_READ) lose(p);
            return;
        }
        int opcode = field(m, n, OPCODE_FIELD, 2);
        if (opcode == GAME_STATE) see_state(p, field(m, n, SCORE_FIELD, 4));
        if (opcode == MATCH_OVER) lose(p);
    } while (!p->lost && SSL_has_pending(p->tls));
}

// A player moves its score between 0 and 1, once its last input has shown. Every tenth time it adds a KeepAlive.
static void act(Player *p) {
    if (!p->secured || p->lost) return;
    if (++p->slots % 10 == 0) send_small(p, KEEP_ALIVE, 0);
    if (!p->playing || p->input_at || p->lost) return;
    p->wanted = !p->score;
    p->input_at = now_us();
    window.inputs++;
    send_small(p, PLAYER_INPUT, p->wanted ? 1 : -1);
}

static void open_player(SSL_CTX *context, int port) {
    Player *p = &players[opened++];
    struct sockaddr_in to = {.sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
    int on = 1;
    p->fd = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK, 0);
    if (p->fd < 0) {
        perror("load: socket (see ulimit -n)");
        exit(1);
    }
    p->slots = opened % 10;
    handshaking++;
    setsockopt(p->fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    if (connect(p->fd, (struct sockaddr *)&to, sizeof to) && errno != EINPROGRESS) {
        lose(p);
        return;
    }
    p->tls = SSL_new(context);
    SSL_set_fd(p->tls, p->fd);
    epoll_ctl(poller, EPOLL_CTL_ADD, p->fd, &(struct epoll_event){EPOLLIN, {.ptr = p}});
    shake_hands(p);
}

static void open_window(void) {
    memset(&window, 0, sizeof window);
    window.from = now_us();
    window.server_cpu = cpu_seconds(server_pid);
    window.own_cpu = cpu_seconds(getpid());
}

static void report(void) {
    double seconds = (now_us() - window.from) / 1e6, server_cpu = cpu_seconds(server_pid) - window.server_cpu;
    printf("seconds=%f playing=%d lost=%d ", seconds, playing, lost);
    printf("server_cores=%f own_cores=%f ", server_cpu / seconds, (cpu_seconds(getpid()) - window.own_cpu) / seconds);
    printf("cpu_us_per_state=%f ", window.states ? server_cpu * 1e6 / window.states : -1);
    printf("ticks_delivered=%f ", window.states / seconds / count * tick_ms / 1000);
    printf("inputs_per_s=%f input_p99_ms=%f ", window.inputs / seconds / count, percentile_ms(&window.delays, 0.99));
    printf("gap_p50_ms=%f gap_p99_ms=%f gap_p999_ms=%f\n", percentile_ms(&window.gaps, 0.5),
           percentile_ms(&window.gaps, 0.99), percentile_ms(&window.gaps, 0.999));
    fflush(stdout);
}

static void obey(void) {
    char command;
    if (read(STDIN_FILENO, &command, 1) != 1) exit(0);
    if (command == '[') open_window();
    if (command == ']') report();
}

int main(int argc, char **argv) {
    if (argc != 6 || atoi(argv[3]) < 1) {
        fprintf(stderr, "usage: load PORT SERVER_PID PLAYERS TICK_MS HANDSHAKES_AT_ONCE\n");
        return 2;
    }
    int port = atoi(argv[1]), at_once = atoi(argv[5]), joined = 0;
    server_pid = atoi(argv[2]);
    count = atoi(argv[3]);
    tick_ms = atoi(argv[4]);
    players = calloc(count, sizeof *players);
    if (!players) return 1;
    poller = epoll_create1(0);
    epoll_ctl(poller, EPOLL_CTL_ADD, STDIN_FILENO, &(struct epoll_event){EPOLLIN, {.ptr = NULL}});
    signal(SIGPIPE, SIG_IGN);
    SSL_CTX *context = SSL_CTX_new(TLS_client_method());
    SSL_CTX_set_ciphersuites(context, "TLS_AES_128_GCM_SHA256");
    SSL_CTX_set_read_ahead(context, 1);

    open_window();
    int64_t began = now_us(), acted = 0;
    settled_at = began;
    for (;;) {
        int64_t now = now_us();
        struct epoll_event events[EVENTS];
        while (opened < count && handshaking < at_once)
            open_player(context, port);
        int ready = epoll_wait(poller, events, EVENTS, 0);
        for (int i = 0; i < ready; i++) {
            if (events[i].data.ptr) {
                serve(events[i].data.ptr);
            } else {
                obey();
            }
        }
        // Sleeping on a timer, not on the sockets, keeps the cost of waking us off the server's bill.
        if (ready < EVENTS) sleep_us(200);
        for (; acted < (now - began) * count / (INPUT_EVERY_MS * 1000); acted++)
            act(&players[acted % count]);
        if (!joined && (settled == count || now > settled_at + GIVE_UP_US)) {
            joined = 1;
            report();
        }
    }
}
