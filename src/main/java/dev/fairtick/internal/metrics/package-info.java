/** What the server tells its operator: live numbers, and the loop's log. */
@NullMarked
package dev.fairtick.internal.metrics;

import org.jspecify.annotations.NullMarked;
