/** The admin endpoint: probes, metrics and the console. */
@NullMarked
package dev.fairtick.internal.admin;

import org.jspecify.annotations.NullMarked;
