export default {
  base: "./",
  clearScreen: false,
  resolve: { alias: { "@fairtick/client": "/generated/fairtick-client/index.ts" } },
  server: { host: "127.0.0.1", strictPort: true },
};
