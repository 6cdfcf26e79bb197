package dev.fairtick.examples.groovy

import dev.fairtick.SyncConfig
import dev.fairtick.SyncServer
import dev.fairtick.Tls
import dev.fairtick.auth.Authenticator
import groovy.transform.CompileStatic

import java.nio.file.Path

/** For development. It takes any token, so only this machine may reach it. */
@CompileStatic
class Main {
    static void main(String[] arguments) {
        Tls tls = Tls.fromPem(Path.of('Sync.crt'), Path.of('Sync.key'))
        SyncServer.start(SyncConfig.builder(Race.rules(Main.getResource('/ChatHandler.groovy')))
                .tls(tls)
                .host('127.0.0.1')
                .authenticator(Authenticator.insecureAcceptAll())
                .insecureReuseMatchIds()
                .adminPort(10142)
                .build())
        println "Clients pin this key: $tls.publicKeyString"
    }
}
