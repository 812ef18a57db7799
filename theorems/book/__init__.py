"""The companion as a static site."""
