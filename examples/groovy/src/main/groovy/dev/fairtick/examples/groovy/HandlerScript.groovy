package dev.fairtick.examples.groovy

import groovy.transform.CompileStatic

/** What a handler's script extends, which gives it the sender. */
@CompileStatic
abstract class HandlerScript extends Script {
    Racer player
}
