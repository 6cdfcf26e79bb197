<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.fairtick.examples</groupId>
    <artifactId>examples</artifactId>
    <version>1.0.0</version>
    <relativePath>../../../examples/pom.xml</relativePath>
  </parent>

  <!-- The coordinates under which Gradle looks for the plugin id "dev.fairtick". -->
  <groupId>dev.fairtick</groupId>
  <artifactId>dev.fairtick.gradle.plugin</artifactId>

  <dependencies>
    <dependency>
      <groupId>dev.fairtick</groupId>
      <artifactId>fairtick</artifactId>
      <version>1.0.0</version>
    </dependency>
    <dependency>
      <groupId>dev.gradleplugins</groupId>
      <artifactId>gradle-api</artifactId>
      <version>8.11.1</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>
</project>
