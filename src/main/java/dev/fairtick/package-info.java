/**
 * Hosting: build a {@link dev.fairtick.SyncConfig} and call {@link dev.fairtick.SyncServer#start}.
 *
 * <p>Nothing takes or returns {@code null} unless it says so. Everything under {@code dev.fairtick.internal} may change
 * in any release.
 */
@NullMarked
package dev.fairtick;

import org.jspecify.annotations.NullMarked;
