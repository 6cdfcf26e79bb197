/** A client for bots, tools and JVM games. Nothing takes or returns {@code null} unless it says so. */
@NullMarked
package dev.fairtick.client;

import org.jspecify.annotations.NullMarked;
