# Run "mvn package" first. Nothing here depends on the processor, so it builds for amd64 and arm64 alike.
FROM eclipse-temurin:17-jre
COPY target/lib /app/lib
COPY target/game.jar /app/
RUN install -d -o 10001 -g 10001 /data
USER 10001:10001
WORKDIR /data
VOLUME /data
EXPOSE 10140
# No shell, so that SIGTERM reaches the JVM.
ENTRYPOINT ["java", "-XX:MaxRAMPercentage=60", "-XX:+UseParallelGC", "-XX:MaxNewSize=128m", "-jar", "/app/game.jar"]
