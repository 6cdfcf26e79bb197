/** One user across their connections. It knows their match only as a {@code SessionListener}. */
@NullMarked
package dev.fairtick.internal.session;

import org.jspecify.annotations.NullMarked;
