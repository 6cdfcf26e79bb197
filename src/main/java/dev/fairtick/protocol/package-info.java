/**
 * What players hear of a match's life, generated from {@code schemas/protocol.fbs}. Clients and tests read these; only
 * {@link dev.fairtick.protocol.Chat} is theirs to write. An absent string or vector is {@code null}.
 */
package dev.fairtick.protocol;
