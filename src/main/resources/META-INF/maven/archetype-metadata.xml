<?xml version="1.0" encoding="UTF-8"?>
<!-- The files are those of src/archetype. -->
<archetype-descriptor name="fairtick">
  <fileSets>
    <fileSet filtered="true" packaged="true" encoding="UTF-8"><directory>src/main/java</directory></fileSet>
    <fileSet filtered="true" packaged="true" encoding="UTF-8"><directory>src/test/java</directory></fileSet>
    <fileSet filtered="true" encoding="UTF-8"><directory>src/main/fbs</directory></fileSet>
    <fileSet><directory>web</directory></fileSet>
    <fileSet>
      <directory/>
      <includes>
        <include>README.md</include>
        <include>Dockerfile</include>
        <include>.gitignore</include>
      </includes>
    </fileSet>
  </fileSets>
</archetype-descriptor>
