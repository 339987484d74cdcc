/** Sets Tenon up in a Spring Boot application. All of it is internal. */
@NullMarked
package dev.tenon.spring;

import org.jspecify.annotations.NullMarked;
