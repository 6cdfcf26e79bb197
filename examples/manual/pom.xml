<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.fairtick.examples</groupId>
    <artifactId>examples</artifactId>
    <version>1.0.0</version>
  </parent>
  <artifactId>manual</artifactId>

  <dependencies>
    <dependency>
      <groupId>dev.fairtick.examples</groupId>
      <artifactId>score-race</artifactId>
      <version>1.0.0</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>dev.fairtick</groupId>
        <artifactId>fairtick</artifactId>
        <version>1.0.0</version>
        <executions><execution><goals><goal>generate</goal></goals></execution></executions>
      </plugin>
    </plugins>
  </build>
</project>
