package dev.tenon.example;

import org.springframework.data.domain.Page;
import org.springframework.data.domain.Pageable;
import org.springframework.data.jpa.repository.JpaRepository;

interface Customers extends JpaRepository<Customer, Long> {
  Page<Customer> findByNameContainingIgnoreCase(String part, Pageable page);
}
