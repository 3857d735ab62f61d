"""Django settings. Whatever differs between installations comes from the environment."""

from typing import Any
from urllib.parse import urlsplit

from travessia import environment, paths
from travessia.translations import compiled_locale

TRAVESSIA_HOME = paths.home()
FIXTURES_DIR = paths.ASSETS / "fixtures"

SECRET_KEY = environment.secret("TRAVESSIA_SECRET_KEY") or paths.stored_secret(TRAVESSIA_HOME)
DEBUG = environment.flag("TRAVESSIA_DEBUG")
SITE_URL = environment.text("TRAVESSIA_URL", "http://127.0.0.1:8000").rstrip("/")
_OWN_HOSTS = f"localhost,127.0.0.1,[::1],{urlsplit(SITE_URL).hostname or ''}"
ALLOWED_HOSTS = environment.text("TRAVESSIA_HOSTS", _OWN_HOSTS).replace(",", " ").split()

PRODUCTION = environment.flag("TRAVESSIA_PRODUCTION", default=SITE_URL.lower().startswith("https://"))
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = SECURE_SSL_REDIRECT = PRODUCTION
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = PRODUCTION
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if PRODUCTION else 0
# Monitors ask each process directly, not through the proxy.
SECURE_REDIRECT_EXEMPT = [r"^healthz$", r"^readyz$", r"^metrics$"]
METRICS_TOKEN = environment.secret("TRAVESSIA_METRICS_TOKEN")
# `analysis` reads it for itself. Here a bad value is refused by name.
environment.number("TRAVESSIA_CACHE_MB", 100)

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
    "jobs",
    "inventory",
    "permits",
    "travessia",
]

MIDDLEWARE = [
    "travessia.operations.middleware.Observed",
    "django.middleware.security.SecurityMiddleware",
    "django.middleware.gzip.GZipMiddleware",
    "travessia.middleware.content_security_policy",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "travessia.middleware.private_answers",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "travessia.middleware.PageMethods",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "accounts.throttling.PageLimits",
    "accounts.second_factor.gate.Gate",
    "accounts.sending_twice.ActOnce",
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

PUBLIC_INVENTORY = environment.flag("TRAVESSIA_PUBLIC_INVENTORY", default=True)
# Cards that other apps add to a bridge's page. Each template gets `bridge`, its frozen `record` and `user`.
BRIDGE_PANELS = [
    "permits/trial_panel.html",
    "office/bridge_rulings.html",
    "permits/capacity/panel.html",
    "studies/ledger_panel.html",
]
DATA_UPLOAD_MAX_NUMBER_FIELDS = 9000  # a reviewer's form for the longest route, with two for each structure
BACKGROUND_TILES = environment.text("TRAVESSIA_BACKGROUND_TILES")
BACKGROUND_ATTRIBUTION = environment.text("TRAVESSIA_BACKGROUND_ATTRIBUTION")

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "accounts.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_THROTTLE_CLASSES": ["accounts.throttling.RouteLimit"],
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
        "RatingLevelEnum": "inventory.choices.RatingLevel",
        "RatingMethodEnum": "inventory.choices.RatingMethod",
        "RequestStatusEnum": "permits.office.api.outputs.REQUEST_STATUSES",
        "ChargeStageEnum": "permits.models.ChargeStage",
        "SlipStatusEnum": "permits.models.SlipStatus",
        "AnswerEnum": "permits.validity.standing.Answer",
        "BatchKindEnum": "permits.models.Batch.Kind",
        "StageEnum": "permits.models.Stage",
        "OwnerAnswerEnum": "permits.consultations.forms.ANSWERS",
        "PermitStatusEnum": "permits.models.PermitStatus",
        "PermitKindEnum": "permits.models.PermitRequest.Kind",
        "MessageKindEnum": "permits.models.Message.Kind",
        "RulingKindEnum": "permits.models.RulingRecord.Kind",
        "RulingStatusEnum": "permits.models.RulingRecord.State",
        "OwnerKindEnum": "inventory.choices.OwnerKind",
        "BridgeKindEnum": "inventory.choices.Kind",
        "InspectionKindEnum": "inventory.models.Inspection.Kind",
        "AttachmentKindEnum": "inventory.models.Attachment.Kind",
    },
}

DATABASES: dict[str, Any] = {"default": environment.database(TRAVESSIA_HOME)}

LANGUAGE_CODE = "pt-br"
LANGUAGES = [("pt-br", "Português"), ("en", "English")]
LOCALE_PATHS = [compiled_locale(paths.ASSETS / "locale", TRAVESSIA_HOME / "cache" / "locale")]
FORMAT_MODULE_PATH = "travessia.formats"
TIME_ZONE = environment.time_zone("TRAVESSIA_TIME_ZONE", "America/Sao_Paulo")
USE_TZ = True

STATIC_URL = "/static/"
STATICFILES_DIRS = [paths.ASSETS / "static"]
WHITENOISE_USE_FINDERS = True
MEDIA_ROOT = TRAVESSIA_HOME / "files"
STORAGES = {
    "default": {"BACKEND": "travessia.operations.storage.DurableStorage"},
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}

# `travessia demo` calls each in turn at every start, after loading the region, and prints the lines that it returns.
DEMO_LOADERS: list[str] = ["travessia.demo.capacity.load", "travessia.demo.office.load"]

INSPECTION_INTERVAL_DAYS = environment.whole("TRAVESSIA_INSPECTION_INTERVAL_DAYS", 730)
ATTACHMENT_MAX_MB = environment.whole("TRAVESSIA_ATTACHMENT_MAX_MB", 50)
IMPORT_MAX_MB = environment.whole("TRAVESSIA_IMPORT_MAX_MB", 100)
IMPORT_MAX_UNPACKED_MB = environment.whole("TRAVESSIA_IMPORT_MAX_UNPACKED_MB", 500)
IMPORT_MAX_ROWS = environment.whole("TRAVESSIA_IMPORT_MAX_ROWS", 250000)

AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "accounts.passwords.LengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
SECOND_FACTOR_REQUIRED = PRODUCTION
PASSWORD_RESET_TIMEOUT = 3600
SESSION_COOKIE_AGE = 12 * 3600
CONFIRM_EMAIL = environment.flag("TRAVESSIA_CONFIRM_EMAIL")
IDLE_MINUTES = environment.whole("TRAVESSIA_IDLE_MINUTES", 30)
# Browsers take a cookie with this prefix only from the host itself, over HTTPS.
SESSION_COOKIE_NAME = "__Host-sessionid" if PRODUCTION else "sessionid"
CSRF_COOKIE_NAME = "__Host-csrftoken" if PRODUCTION else "csrftoken"
CSRF_COOKIE_HTTPONLY = True
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "/"
# Per address or account, in each web process.
RATE_LIMITS = {
    "export": "20/minute",
    "advice": "20/minute",
    "trip": "600/minute",
    "study": "120/minute",
    "account": "30/hour",
    "identifier": "600/minute",
    "preview": "120/minute",
    "submit": "1200/minute",
    "sign-in": "60/minute",
    "search": "600/minute",
    "document": "120/minute",
    "batch": "30/minute",
    "driver": "120/minute",
    "upload": "60/minute",
    "track": "20/minute",
    "any": "3000/minute",
}
# By route name, for views that count nothing themselves. Every other such route shares "any".
RATE_LIMITED_ROUTES = {
    "identifier": "verify verify-form plate-lookup api-plate",
    "driver": "driver driver-gpx api-driver",
    "search": "map-search api-search trip-towns bridge-list data-quality api-data-quality",
    "document": "permit-pdf api-permit-pdf justification justification-pdf api-evaluation-pdf review-envelopes "
    "capacity-sheet api-unit-sheet api-schema",
    "export": "permit-download api-permit-download "
    "fleet-export api-bridge-geojson api-road-segment-geojson api-restriction-geojson api-survey-geojson",
    "upload": "request-attach api-request-attach attachment-add fleet-import api-vehicle-import "
    "imported-upload api-imported-import",
}
# See accounts/budget.py. Visitors leave some places to carriers, and `serve` has more threads than places and seats.
COSTLY_CALLS = {
    "at_once": 8,
    "at_once_for_visitors": 6,
    "at_once_for_a_caller": 4,
    "seats": 6,
    "longest_s": 60,
    "budget_s": 180,
    "refill_s_per_s": 0.5,
}
# What a caller from outside the agency can make slow. `benchmarks.calls` finds any that is missing.
COSTLY_ROUTES = {
    *("trip", "trip-download", "api-trip-check", "api-trip-file", "bridge-trial", "bridge-spans"),
    *("study-reach", "api-study-reach", "trip-advice", "api-trip-advice", "request-advice", "api-request-advice"),
    *("permit-pdf", "api-permit-pdf", "permit-download", "api-permit-download"),
    *("justification", "justification-pdf", "api-evaluation-pdf", "request-preview", "api-request-preview"),
    *("request-detail", "api-evaluation-detail", "api-permit-list", "api-permit-detail"),
    *("request-network", "request-network-layer", "api-request-network"),
    *("bridge-export", "api-bridge-export", "api-bridge-geojson", "api-road-segment-geojson"),
}
# Slow only for a very large permit. They cost their caller's budget, but no one else's calls can keep them out.
ROADSIDE_ROUTES = {
    *("verify", "api-verify", "driver", "driver-gpx", "api-driver"),
    *("verify-network", "verify-network-layer", "api-verify-network"),
}
# Those that are quick to read.
COSTLY_WRITES = {
    *("request-new", "request-edit", "request-copy", "request-remedy", "request-other-way", "fleet-request"),
    *("api-request-list", "api-request-detail", "api-request-copy", "api-request-remedy", "api-request-other-way"),
    *("api-batch-request", "fleet-import", "api-vehicle-import"),
}
# The counts are kept here, and the default of 300 entries would forget them under a crowd.
CACHES = {"default": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache", "OPTIONS": {"MAX_ENTRIES": 50_000}}}
# No study is started for either group while so many, of anyone's, are with the workers.
RUNNING_STUDIES = {"public": 3, "staff": 20}
# What other features have the workers run as a study, by the kind that is stored with it.
OTHER_CALCULATIONS = {
    "calibration": "permits.formula.services.background.Calibrating",
    "setup": "permits.setup.services.measuring.Measuring",
}
AXES_FAILURE_LIMIT = 10
AXES_COOLOFF_TIME = 0.25  # hours
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_CLIENT_IP_CALLABLE = "accounts.throttling.address_of"
AXES_LOCKOUT_TEMPLATE = "accounts/locked.html"
# Sign-ins are in the log. A table of them would keep addresses for ever.
AXES_DISABLE_ACCESS_LOG = True
AXES_RESET_ON_SUCCESS = True
AXES_USERNAME_CALLABLE = "accounts.authentication.account_name"

AGENCY_NAME = environment.text("TRAVESSIA_AGENCY")
HOLIDAY_CALENDAR = environment.holiday_calendar("TRAVESSIA_HOLIDAYS", "BR")
OWN_HOLIDAYS = environment.dates("TRAVESSIA_OWN_HOLIDAYS")
SIGNING_CERTIFICATE = environment.text("TRAVESSIA_SIGNING_CERTIFICATE")
SIGNING_PASSWORD = environment.secret("TRAVESSIA_SIGNING_PASSWORD")
TRUSTED_PROXY = environment.text("TRAVESSIA_TRUSTED_PROXY")

# Named, like WSGI_APPLICATION, because no app may import this package.
CELERY_APPLICATION = "travessia.celery.app"
CELERY_BROKER_URL = environment.secret("CELERY_BROKER_URL")
# Whether staff's pages tell of a full disk, a missing worker or a late queue.
HEALTH_NOTICES = True
# How long a silent worker keeps its job.
JOB_LEASE_S = environment.number("TRAVESSIA_JOB_LEASE_S", 30)

EMAIL_HOST = environment.text("TRAVESSIA_SMTP_HOST")
EMAIL_PORT = environment.whole("TRAVESSIA_SMTP_PORT", 587)
EMAIL_HOST_USER = environment.text("TRAVESSIA_SMTP_USER")
EMAIL_HOST_PASSWORD = environment.secret("TRAVESSIA_SMTP_PASSWORD")
EMAIL_USE_SSL = EMAIL_PORT == 465
EMAIL_USE_TLS = not EMAIL_USE_SSL and environment.flag("TRAVESSIA_SMTP_STARTTLS", default=True)
EMAIL_TIMEOUT = 15
EMAIL_BACKEND = f"django.core.mail.backends.{'smtp' if EMAIL_HOST else 'filebased'}.EmailBackend"
EMAIL_FILE_PATH = TRAVESSIA_HOME / "mail"
DEFAULT_FROM_EMAIL = environment.text("TRAVESSIA_MAIL_FROM", "Travessia <travessia@localhost>")

LOG_FORMAT = environment.choice("TRAVESSIA_LOG_FORMAT", ("text", "json"), "json" if PRODUCTION else "text")
_LEVEL = environment.choice("TRAVESSIA_LOG_LEVEL", ("info", "warning", "error"), "info" if PRODUCTION else "warning")
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"text": {}, "json": {"()": "travessia.operations.logs.JsonFormatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": LOG_FORMAT, "level": _LEVEL.upper()}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {name: {"level": _LEVEL.upper()} for name in ("accounts", "jobs", "inventory", "permits", "travessia")},
}
