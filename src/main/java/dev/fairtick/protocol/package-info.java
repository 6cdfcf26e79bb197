/**
 * The library's own messages, generated from {@code schemas/protocol.fbs}. Clients and tests read them; the only one
 * that a game or a client writes itself is {@link dev.fairtick.protocol.Chat}. An absent string or vector is {@code null}.
 */
package dev.fairtick.protocol;
