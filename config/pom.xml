<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.tenon</groupId>
    <artifactId>tenon</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>style</artifactId>
  <packaging>pom</packaging>
  <description>Runs Checkstyle on every module. It depends on none, so it runs while they compile.</description>

  <properties>
    <maven.install.skip>true</maven.install.skip>
  </properties>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-checkstyle-plugin</artifactId>
        <executions>
          <execution>
            <goals><goal>check</goal></goals>
            <configuration>
              <sourceDirectories>
                <sourceDirectory>../engine-core/src</sourceDirectory>
                <sourceDirectory>../engine-storage/src</sourceDirectory>
                <sourceDirectory>../engine-operators/src</sourceDirectory>
                <sourceDirectory>../engine-sql/src</sourceDirectory>
                <sourceDirectory>../benchmarks/src</sourceDirectory>
                <sourceDirectory>../integrations/flyway/src</sourceDirectory>
                <sourceDirectory>../integrations/hibernate/src</sourceDirectory>
                <sourceDirectory>../integrations/liquibase/src</sourceDirectory>
                <sourceDirectory>../integrations/spark/src</sourceDirectory>
                <sourceDirectory>../integrations/spring-boot-example/src</sourceDirectory>
                <sourceDirectory>../integrations/spring-boot-starter/src</sourceDirectory>
              </sourceDirectories>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
