services:
  dpp-server:
    build: .
    ports:
      - "127.0.0.1:8080:8080"
    environment:
      DPP_API_KEY: ${DPP_API_KEY:-}
      DPP_READ_KEY: ${DPP_READ_KEY:-}
      # Safe only while the port above is published on loopback. Remove it before you open the port.
      DPP_ALLOW_NO_KEY: "true"
      DPP_CACHE_MB: ${DPP_CACHE_MB:-}
    volumes:
      - data:/data
    init: true
    stop_grace_period: 30s
    restart: unless-stopped

volumes:
  data:
