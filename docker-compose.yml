services:
  dpp-server:
    build: .
    ports:
      - "127.0.0.1:8080:8080"
    environment:
      DPP_CACHE_MB: ${DPP_CACHE_MB:-}
    volumes:
      - data:/data
    init: true
    restart: unless-stopped

volumes:
  data:
