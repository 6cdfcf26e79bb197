/** What a game and the engine share. Both import it, so neither needs the other's insides. */
@NullMarked
package dev.fairtick.internal.spi;

import org.jspecify.annotations.NullMarked;
