package dev.fairtick.examples.arena;

record Gem(int id, int x, int y, int value) {}
