FROM python:3.11-slim AS build
RUN python -m venv /opt/labunc
COPY requirements.txt /source/
RUN /opt/labunc/bin/pip install --no-cache-dir --requirement /source/requirements.txt
COPY . /source
RUN /opt/labunc/bin/pip install --no-cache-dir --no-deps /source

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home labunc && install --directory --owner labunc --mode 700 /data
COPY --from=build /opt/labunc /opt/labunc
ENV PATH=/opt/labunc/bin:$PATH LABUNC_DATA_DIR=/data PYTHONUNBUFFERED=1
USER labunc
WORKDIR /home/labunc
VOLUME /data
EXPOSE 8000
# On its own, the image is the single process. docker-compose.yml gives it the other commands.
CMD ["labunc", "serve", "--host", "0.0.0.0"]
