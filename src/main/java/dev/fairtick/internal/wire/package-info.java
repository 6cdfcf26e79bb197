/** FlatBuffers and bytes: verification, opcodes and buffers. */
@NullMarked
package dev.fairtick.internal.wire;

import org.jspecify.annotations.NullMarked;
