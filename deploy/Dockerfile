# From the checkout's root: docker build -f deploy/Dockerfile -t travessia .
FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/travessia && /opt/travessia/bin/pip install --no-cache-dir -c constraints.txt .

FROM python:3.11-slim-bookworm
# The wheel of osmium links against Expat.
RUN apt-get update && apt-get install -y --no-install-recommends libexpat1 && rm -rf /var/lib/apt/lists/* \
    && useradd --system --uid 10001 --home-dir /data travessia && install -d -o travessia -m 700 /data
COPY --from=build /opt/travessia /opt/travessia
ENV PATH=/opt/travessia/bin:$PATH TRAVESSIA_HOME=/data NUMBA_CACHE_DIR=/data/cache/numba \
    OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 PYTHONUNBUFFERED=1
USER travessia
WORKDIR /data
VOLUME /data
EXPOSE 8000
ENTRYPOINT ["travessia"]
CMD ["serve", "--host", "0.0.0.0"]
