FROM python:3.11-slim

ENV PIP_NO_CACHE_DIR=1 \
    PIP_DISABLE_PIP_VERSION_CHECK=1 \
    PYTHONUNBUFFERED=1

WORKDIR /src
COPY requirements.txt ./
RUN pip install --requirement requirements.txt
COPY . ./
RUN pip install --no-deps . \
    && useradd --uid 1000 --create-home idma \
    && install --directory --owner idma --group idma --mode 0700 /data

# Compiled kernels go on the volume too, so that a new container need not compile them again.
ENV IDMA_DATA_DIR=/data \
    XDG_CACHE_HOME=/data/cache
USER 1000
WORKDIR /data
VOLUME /data
EXPOSE 8050

HEALTHCHECK --interval=30s --timeout=10s --start-period=60s \
    CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8050/healthz', timeout=8)"]
CMD ["idma", "serve", "--host", "0.0.0.0", "--port", "8050"]
