/** A small shop on Spring Boot, Hibernate and Flyway. No line of it names Tenon but the URL. */
@NullMarked
package dev.tenon.example;

import org.jspecify.annotations.NullMarked;
