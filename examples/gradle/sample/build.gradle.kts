plugins {
    application
    id("dev.fairtick") version "1.0.0"
}

repositories {
    mavenLocal()
    mavenCentral()
}

dependencies {
    implementation("dev.fairtick:fairtick:1.0.0")
    runtimeOnly("org.slf4j:slf4j-simple:2.0.20")
}

fairtick {
    schemas = layout.projectDirectory.dir("schemas")
}

java {
    withSourcesJar()
}

application {
    mainClass = "sample.TapGame"
}
