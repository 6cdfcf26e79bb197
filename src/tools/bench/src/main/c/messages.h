// Score-race's FlatBuffers, laid out by hand. In the classic framing each is one TLS record.
#pragma once
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { CONNECT = 1, KEEP_ALIVE = 2, MATCH_OVER = 11, PLAYER_INPUT = 13, GAME_STATE = 14 };
enum { SMALL_BYTES = 24, SMALL_OPCODE_AT = 16, SMALL_VALUE_AT = 20, CONNECT_BYTES = 80, CONNECT_OPCODE_AT = 20 };
enum { OPCODE_FIELD = 0, SCORE_FIELD = 3 };

// A KeepAlive or a PlayerInput.
static inline void build_small(uint8_t m[SMALL_BYTES], int16_t opcode, int32_t value) {
    static const uint8_t blank[SMALL_BYTES] = {12, 0, 0, 0, 8, 0, 12, 0, 4, 0, 8, 0, 8};
    memcpy(m, blank, sizeof blank);
    memcpy(m + SMALL_OPCODE_AT, &opcode, 2);
    memcpy(m + SMALL_VALUE_AT, &value, 4);
}

// Neighbouring seats share a match. The pid keeps two generators out of each other's matches.
static inline void build_connect(uint8_t m[CONNECT_BYTES], unsigned pid, unsigned seat) {
    static const uint8_t blank[CONNECT_BYTES] = {16, 0,  0, 0,  12, 0,  24, 0, 4, 0,      8,
                                                 0,  16, 0, 20, 0,  12, 0,  0, 0, CONNECT};
    int64_t user = pid * 1000000LL + seat + 1;
    memcpy(m, blank, sizeof blank);
    memcpy(m + 24, &user, 8);
    m[32] = 8, m[40] = 16;  // The match id's offset and length.
    m[36] = 28, m[64] = 10; // The token's.
    snprintf((char *)m + 44, 17, "%08x%08x", pid, seat / 2);
    memcpy(m + 68, "dummytoken", 11);
}

// Field `index` of the root table, `width` bytes wide; 0 where it is absent or out of bounds.
static inline int field(const uint8_t *m, int size, int index, int width) {
    int32_t table, back, value = 0;
    uint16_t vtable_size, offset;
    if (size < 8) return 0;
    memcpy(&table, m, 4);
    if (table < 0 || table > size - 4) return 0;
    memcpy(&back, m + table, 4);
    int64_t vtable = (int64_t)table - back, slot = vtable + 4 + 2 * index;
    if (vtable < 0 || slot + 2 > size) return 0;
    memcpy(&vtable_size, m + vtable, 2);
    memcpy(&offset, m + slot, 2);
    if (slot - vtable >= vtable_size || !offset || table + offset + width > size) return 0;
    memcpy(&value, m + table + offset, width);
    return value;
}
