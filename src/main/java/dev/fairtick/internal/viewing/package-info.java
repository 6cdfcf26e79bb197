/** Makes the replay of a finished match, and shows it to clients. */
@NullMarked
package dev.fairtick.internal.viewing;

import org.jspecify.annotations.NullMarked;
