FROM python:3.11-slim

COPY . /source
RUN pip install --no-cache-dir --constraint /source/constraints.txt /source \
    && useradd --system --create-home --home-dir /var/lib/margindesk margindesk

USER margindesk
WORKDIR /var/lib/margindesk
ENV MARGINDESK_HOME=/var/lib/margindesk
VOLUME /var/lib/margindesk
EXPOSE 8000
CMD ["gunicorn", "config.wsgi", "--bind", "0.0.0.0:8000", "--workers", "3", "--timeout", "300", \
     "--graceful-timeout", "180"]
