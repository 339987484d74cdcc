package dev.tenon.example;

import java.util.Optional;
import java.util.List;
import jakarta.persistence.LockModeType;

import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.Lock;
import org.springframework.data.jpa.repository.NativeQuery;
interface Products extends JpaRepository<Product, String> {
  @Lock(LockModeType.PESSIMISTIC_WRITE)
  Optional<Product> findLockedByCode(String code);

  @NativeQuery("SELECT * FROM product WHERE details->>'language' = :language")
  List<Product> inLanguage(String language);
}
