"""What `import impulsea` offers."""
