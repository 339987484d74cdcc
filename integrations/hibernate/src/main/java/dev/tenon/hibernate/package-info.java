/** The dialect for Hibernate, which finds it by itself. Only its class name is offered. */
@NullMarked
package dev.tenon.hibernate;

import org.jspecify.annotations.NullMarked;
