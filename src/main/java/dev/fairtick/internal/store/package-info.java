/** Where journals are kept: a folder or a database. It sees them as bytes, and knows nothing of what a match is. */
@NullMarked
package dev.fairtick.internal.store;

import org.jspecify.annotations.NullMarked;
