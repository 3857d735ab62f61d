from django.urls import path

from inventory.maps import views as layers
from inventory.pages import bridge, bridge_edit, lists, network, observations, owners, ratings, rules, undoing
from inventory.pages import map as map_pages
from inventory.parts import PARTS

urlpatterns = [
    path("", map_pages.map_page, name="map"),
    path("map/legend/", map_pages.map_legend, name="map-legend"),
    path("map/search/", map_pages.map_search, name="map-search"),
    path("map/summary/", map_pages.map_summary, name="map-summary"),
    path("map/towns.geojson", layers.towns, name="map-towns"),
    path("map/restrictions.geojson", layers.restricted_stretches, name="map-restrictions"),
    path("map/owners.geojson", layers.owned_roads, name="map-owners"),
    path("tiles/bridges/<int:z>/<int:x>/<int:y>.mvt", layers.bridge_tile, name="bridge-tile"),
    path("tiles/roads/<int:z>/<int:x>/<int:y>.mvt", layers.road_tile, name="road-tile"),
    path("bridges/", lists.bridge_list, name="bridge-list"),
    path("bridges/add/", bridge_edit.bridge_add, name="bridge-add"),
    path("bridges/edit/", bridge_edit.bulk_edit, name="bridge-bulk-edit"),
    path("bridges/<int:pk>/", bridge.bridge_detail, name="bridge-detail"),
    path("bridges/<int:pk>/edit/", bridge_edit.bridge_edit, name="bridge-edit"),
    path("bridges/<int:pk>/delete/", bridge_edit.bridge_delete, name="bridge-delete"),
    *(
        path(f"bridges/<int:pk>/{part}/{ending}", view, {"part": part}, name=f"bridge-{part}-{action}")
        for part in PARTS
        for ending, view, action in (
            ("add/", bridge_edit.part_edit, "add"),
            ("<int:number>/edit/", bridge_edit.part_edit, "edit"),
            ("<int:number>/delete/", bridge_edit.part_delete, "delete"),
        )
    ),
    path("bridges/<int:pk>/ratings/add/", ratings.rating_edit, name="rating-add"),
    path("bridges/<int:pk>/ratings/<int:number>/edit/", ratings.rating_edit, name="rating-edit"),
    path("bridges/<int:pk>/ratings/delete/", ratings.rating_delete, name="rating-delete"),
    path("bridges/<int:bridge_pk>/inspections/add/", observations.inspection_edit, name="inspection-add"),
    path("inspections/<int:pk>/edit/", observations.inspection_edit, name="inspection-edit"),
    path("inspections/<int:pk>/delete/", observations.inspection_delete, name="inspection-delete"),
    path("bridges/<int:bridge_pk>/attachments/add/", observations.attachment_add, name="attachment-add"),
    path("attachments/<int:pk>/", observations.attachment_file, name="attachment-file"),
    path("attachments/<int:pk>/delete/", observations.attachment_delete, name="attachment-delete"),
    path("bridges/<int:bridge_pk>/restrictions/add/", rules.restriction_edit, name="bridge-restriction-add"),
    path("restrictions/", rules.restriction_list, name="restriction-list"),
    path("restrictions/add/", rules.restriction_edit, name="restriction-add"),
    path("restrictions/<int:pk>/edit/", rules.restriction_edit, name="restriction-edit"),
    path("restrictions/<int:pk>/delete/", rules.restriction_delete, name="restriction-delete"),
    path("surveys/", rules.survey_list, name="survey-list"),
    path("surveys/add/", rules.survey_add, name="survey-add"),
    path("surveys/<int:pk>/delete/", rules.survey_delete, name="survey-delete"),
    path("owners/", owners.owner_list, name="owner-list"),
    path("owners/add/", owners.owner_edit, name="owner-add"),
    path("owners/<int:pk>/edit/", owners.owner_edit, name="owner-edit"),
    path("owners/assignments/add/", owners.assignment_add, name="assignment-add"),
    path("owners/assignments/<int:pk>/delete/", owners.assignment_delete, name="assignment-delete"),
    path("presumptions/", rules.presumption_list, name="presumption-list"),
    path("presumptions/<int:pk>/revoke/", rules.presumption_revoke, name="presumption-revoke"),
    path("network/", network.report, name="network-report"),
    path("network/connections/new/", network.connection_add, name="connection-add"),
    path("network/connections/<int:pk>/delete/", network.connection_delete, name="connection-delete"),
    path("data-quality/", lists.data_quality, name="data-quality"),
    path("history/", lists.change_list, name="change-list"),
    path("history/<int:pk>/undo/", undoing.undo, name="change-set-undo"),
]
