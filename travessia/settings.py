"""Django settings. Whatever differs between installations comes from the environment."""

import os
from typing import Any

import dj_database_url

from travessia import paths
from travessia.translations import compiled_locale


def _flag(name: str, *, default: bool = False) -> bool:
    return os.environ.get(name, str(default)).lower() in {"1", "true", "yes", "on"}


TRAVESSIA_HOME = paths.home()
FIXTURES_DIR = paths.ASSETS / "fixtures"

SECRET_KEY = os.environ.get("TRAVESSIA_SECRET_KEY") or paths.stored_secret(TRAVESSIA_HOME)
DEBUG = _flag("TRAVESSIA_DEBUG")
ALLOWED_HOSTS = os.environ.get("TRAVESSIA_HOSTS", "localhost,127.0.0.1,[::1]").split(",")

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "rest_framework",
    "django_filters",
    "drf_spectacular",
    "axes",
    "accounts",
    "inventory",
    "permits",
    "travessia",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "django.middleware.gzip.GZipMiddleware",
    "travessia.middleware.content_security_policy",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]

ROOT_URLCONF = "travessia.urls"
WSGI_APPLICATION = "travessia.wsgi.application"
AUTH_USER_MODEL = "accounts.User"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [paths.ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    },
]

FORM_RENDERER = "travessia.forms.Renderer"

PUBLIC_INVENTORY = _flag("TRAVESSIA_PUBLIC_INVENTORY", default=True)
# Cards that other apps add to a bridge's page. Each template gets `bridge`, its frozen `record` and `user`.
BRIDGE_PANELS = [
    "permits/trial_panel.html",
    "office/bridge_rulings.html",
    "permits/capacity/panel.html",
]
DATA_UPLOAD_MAX_NUMBER_FIELDS = 6000  # the form of a steel girder, with its tables full
BACKGROUND_TILES = os.environ.get("TRAVESSIA_BACKGROUND_TILES", "")
BACKGROUND_ATTRIBUTION = os.environ.get("TRAVESSIA_BACKGROUND_ATTRIBUTION", "")

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "accounts.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["travessia.api.parsers.JSONParser", "rest_framework.parsers.MultiPartParser"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "travessia.api.paging.Paging",
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "travessia.api.errors.handle",
    "COERCE_DECIMAL_TO_STRING": False,
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Travessia",
    "DESCRIPTION": "Bridge inventory and heavy-vehicle permits.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": ["drf_spectacular.hooks.postprocess_schema_enums", "travessia.api.schema.add_errors"],
    "ENUM_NAME_OVERRIDES": {
        "ConditionEnum": "inventory.choices.Condition",
        "RequestStatusEnum": "permits.models.Status",
        "PermitStatusEnum": "permits.models.PermitStatus",
        "PermitKindEnum": "permits.models.PermitRequest.Kind",
        "MessageKindEnum": "permits.models.Message.Kind",
        "RulingKindEnum": "permits.models.RulingRecord.Kind",
        "RulingStatusEnum": "permits.models.RulingRecord.State",
        "BridgeKindEnum": "inventory.choices.Kind",
        "InspectionKindEnum": "inventory.models.Inspection.Kind",
        "AttachmentKindEnum": "inventory.models.Attachment.Kind",
    },
}

DATABASES: dict[str, Any]
if os.environ.get("DATABASE_URL"):
    _url = os.environ["DATABASE_URL"].replace("postgis://", "postgres://", 1)
    DATABASES = {"default": dj_database_url.parse(_url, conn_max_age=60, conn_health_checks=True)}
else:
    DATABASES = {
        "default": {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": TRAVESSIA_HOME / "travessia.sqlite3",
            # IMMEDIATE makes a second writer wait for its turn instead of failing halfway.
            "OPTIONS": {"init_command": "PRAGMA journal_mode=WAL", "transaction_mode": "IMMEDIATE", "timeout": 60},
        }
    }

LANGUAGE_CODE = "pt-br"
LANGUAGES = [("pt-br", "Português"), ("en", "English")]
LOCALE_PATHS = [compiled_locale(paths.ASSETS / "locale", TRAVESSIA_HOME / "cache" / "locale")]
FORMAT_MODULE_PATH = "travessia.formats"
TIME_ZONE = os.environ.get("TRAVESSIA_TIME_ZONE", "America/Sao_Paulo")
USE_TZ = True

STATIC_URL = "/static/"
STATICFILES_DIRS = [paths.ASSETS / "static"]
WHITENOISE_USE_FINDERS = True
MEDIA_ROOT = TRAVESSIA_HOME / "files"

# `travessia demo` calls each in turn at every start, after loading the region, and prints the lines that it returns.
DEMO_LOADERS: list[str] = ["travessia.demo.capacity.load", "travessia.demo.office.load"]

INSPECTION_INTERVAL_DAYS = int(os.environ.get("TRAVESSIA_INSPECTION_INTERVAL_DAYS", "730"))
ATTACHMENT_MAX_MB = int(os.environ.get("TRAVESSIA_ATTACHMENT_MAX_MB", "50"))
IMPORT_MAX_MB = int(os.environ.get("TRAVESSIA_IMPORT_MAX_MB", "100"))
IMPORT_MAX_UNPACKED_MB = int(os.environ.get("TRAVESSIA_IMPORT_MAX_UNPACKED_MB", "500"))
IMPORT_MAX_ROWS = int(os.environ.get("TRAVESSIA_IMPORT_MAX_ROWS", "250000"))

AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "/"
# Per address or account, in each web process.
RATE_LIMITS = {
    "export": "20/minute",
    "trip": "600/minute",
    "account": "30/hour",
    "identifier": "600/minute",
    "preview": "120/minute",
    "submit": "1200/minute",
}
AXES_FAILURE_LIMIT = 10
AXES_COOLOFF_TIME = 0.25  # hours
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_LOCKOUT_TEMPLATE = "accounts/locked.html"
AXES_RESET_ON_SUCCESS = True
AXES_USERNAME_CALLABLE = "accounts.authentication.account_name"

SITE_URL = os.environ.get("TRAVESSIA_URL", "http://127.0.0.1:8000").rstrip("/")
AGENCY_NAME = os.environ.get("TRAVESSIA_AGENCY", "")
SIGNING_CERTIFICATE = os.environ.get("TRAVESSIA_SIGNING_CERTIFICATE", "")
SIGNING_PASSWORD = os.environ.get("TRAVESSIA_SIGNING_PASSWORD", "")
TRUSTED_PROXY = os.environ.get("TRAVESSIA_TRUSTED_PROXY", "")

# Named, like WSGI_APPLICATION, because no app may import this package.
CELERY_APPLICATION = "travessia.celery.app"
CELERY_BROKER_URL = os.environ.get("CELERY_BROKER_URL", "")
# How long a silent worker keeps its job.
JOB_LEASE_S = float(os.environ.get("TRAVESSIA_JOB_LEASE_S", 30))

EMAIL_HOST = os.environ.get("TRAVESSIA_SMTP_HOST", "")
EMAIL_PORT = int(os.environ.get("TRAVESSIA_SMTP_PORT", 587))
EMAIL_HOST_USER = os.environ.get("TRAVESSIA_SMTP_USER", "")
EMAIL_HOST_PASSWORD = os.environ.get("TRAVESSIA_SMTP_PASSWORD", "")
EMAIL_USE_SSL = EMAIL_PORT == 465
EMAIL_USE_TLS = not EMAIL_USE_SSL and _flag("TRAVESSIA_SMTP_STARTTLS", default=True)
EMAIL_TIMEOUT = 15
EMAIL_BACKEND = f"django.core.mail.backends.{'smtp' if EMAIL_HOST else 'filebased'}.EmailBackend"
EMAIL_FILE_PATH = TRAVESSIA_HOME / "mail"
DEFAULT_FROM_EMAIL = os.environ.get("TRAVESSIA_MAIL_FROM", "Travessia <travessia@localhost>")

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "handlers": {"stderr": {"class": "logging.StreamHandler"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
}
