# From the repository's root: docker build -f examples/agones/Dockerfile -t fairtick-score-race .
FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /source
COPY . .
RUN mvn --batch-mode -Dmaven.test.skip=true -Dmaven.javadoc.skip=true install \
    && mvn --batch-mode -Dmaven.test.skip=true -f examples -pl agones -am package

FROM eclipse-temurin:17-jre
COPY --from=build /source/examples/agones/target/agones-1.0.0.jar /source/examples/agones/target/lib/ /app/
USER 10001:10001
EXPOSE 10140 10142
# No shell, so that SIGTERM reaches the JVM.
ENTRYPOINT ["java", "-XX:MaxRAMPercentage=60", "-XX:+UseParallelGC", "-XX:MaxNewSize=128m", \
    "-cp", "/app/*", "dev.fairtick.examples.agones.FleetServer"]
