# Build from the repository's root:  docker build --file deploy/Dockerfile --tag samewise .
# Any Debian-like base will do that has python3 (3.11 or later) with venv.
ARG BASE=docker.io/library/python:3.11-slim-bookworm

FROM ${BASE} AS build
ENV PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1
WORKDIR /source
# The dependencies come first, so that their layer outlasts a change to the source.
COPY pyproject.toml constraints.txt ./
RUN python3 -m venv /opt/samewise \
    && python3 -c "import tomllib; print(*tomllib.load(open('pyproject.toml', 'rb'))['project']['dependencies'], sep='\n')" > requirements.txt \
    && /opt/samewise/bin/pip install --constraint constraints.txt --requirement requirements.txt
COPY . .
# Such as --build-arg EXTRAS=parquet,plot
ARG EXTRAS=""
RUN /opt/samewise/bin/pip install --constraint constraints.txt ".${EXTRAS:+[$EXTRAS]}"

FROM ${BASE}
LABEL org.opencontainers.image.title="samewise" org.opencontainers.image.licenses="Apache-2.0"
# numba's cache holds only for the CPU it was compiled for, and an image runs on others.
ENV PATH=/opt/samewise/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    NUMBA_CACHE_DIR=/var/cache/samewise \
    NUMBA_CPU_NAME=generic \
    SAMEWISE_DATA_DIR=/data \
    SAMEWISE_HOST=0.0.0.0 \
    SAMEWISE_PORT=8642 \
    SAMEWISE_LOG_FORMAT=json
RUN useradd --uid 10001 --user-group --create-home --shell /usr/sbin/nologin samewise \
    && install --directory --owner samewise --group samewise --mode 700 /data /var/cache/samewise
COPY --from=build /opt/samewise /opt/samewise
USER 10001:10001
WORKDIR /home/samewise
COPY deploy/compile_kernels.py /opt/samewise/
RUN python /opt/samewise/compile_kernels.py

VOLUME /data
EXPOSE 8642
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s \
    CMD ["python", "-c", "import http.client, os; web = http.client.HTTPConnection('127.0.0.1', int(os.environ['SAMEWISE_PORT']), timeout=4); web.request('GET', '/readyz'); raise SystemExit(web.getresponse().status != 200)"]
ENTRYPOINT ["samewise"]
CMD ["serve"]
