/** Answers operators over HTTP, with probes, metrics and the console. */
@NullMarked
package dev.fairtick.internal.admin;

import org.jspecify.annotations.NullMarked;
