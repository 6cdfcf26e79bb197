/** Decides which events a live tick gets, and in which order. */
@NullMarked
package dev.fairtick.internal.order;

import org.jspecify.annotations.NullMarked;
