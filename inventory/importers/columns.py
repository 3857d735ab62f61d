"""The headers that agencies use for each field."""

import re
from collections.abc import Iterable, Mapping

from analysis import InputError
from inventory.text import fold, quoted, repaired

# Each field's other spellings, the likeliest first. Case, accents, spaces and a unit in brackets do not matter.
_ROAD = {
    "road": "rodovia, rodovia_uf, rodovia_uf_entrada, via, estrada, highway, route, sigla, rod, "
    "sg_rodovia, cod_rodovia, cod_rod, codigo_rodovia, ref",
    "federal_road": "br, vl_br",
    "state": "uf, sg_uf, estado",
    "municipality": "municipio, cidade, town, city, munic, mun, nm_mun",
    "direction": "",  # not "sentido": agencies also write it for the side of the road, and one way would go unchecked
    "wkt": "geometry, geom, geometria, the_geom",
    "closed": "interditada, interditado, interdicao",
    "max_axle_t": "maxaxleload, limite_por_eixo, peso_por_eixo, peso_maximo_por_eixo, carga_por_eixo",
    "max_axle_group_t": "max_tandem_t, limite_por_conjunto_de_eixos, limite_por_conjunto",
    "max_width_m": "maxwidth, largura_maxima, limite_de_largura",
    "max_length_m": "maxlength, comprimento_maximo, limite_de_comprimento",
}
BRIDGE_HEADERS = _ROAD | {
    "code": "codigo_sgo, cod_sgo, codigo, cod_obra, codigo_da_oae, codigo_oae, cod, bridge_code, bridge_id, "
    "codigo_artesp, cod_oae",
    "name": "nome, identificacao, identificacao_da_oae, descr_obra, nome_de_ponte_e_similares, denominacao",
    "address": "via_uf_km",
    "km": "km_inicial, km_m_inicial, km_m_inicial_entrada, km_m_entrada, km_inicio, km_ini, km_start, quilometro, "
    "km_m, km_i",
    "km_end": "km_final, km_m_final, km_m_final_entrada, km_fim, end_km, km_fin, km_f",
    "kind": "tipo, tipo_obra, tipo_de_obra, natureza, tipo_de_ponte_e_similares, tipo_de_oae, type, tipo_oae, obra",
    "relation": "relacao",
    "clearance_m": "gabarito_vertical, gabarito, altura_livre, vertical_clearance, altura_maxima, gab_vert",
    "over_road": "rodovia_transposta, via_transposta",
    "over_km": "km_transposto",
    "exit_road": "rodovia_uf_saida",
    "exit_km": "km_m_inicial_saida, km_m_saida",
    "exit_km_end": "km_m_final_saida",
    "latitude": "lat, latitude_inicial, latitude_inicial_entrada, latitude_entrada, y",
    "longitude": "lon, long, lng, longitude_inicial, longitude_inicial_entrada, longitude_entrada, x",
    "easting": "utm_e, utm_x, utm_leste, leste, este, coord_e, coord_x, e",
    "northing": "utm_n, utm_y, utm_norte, norte, coord_n, coord_y, n",
    "utm_zone": "fuso, fuso_utm, zona, zona_utm, zone",
    "placement": "",
    "record_version": "",
    "owner": "proprietario, responsavel, concessionaria, administracao",
    "length_m": "extensao, extens_m, comprimento, ext, extens, compr, comp",
    "design_class": "trem_tipo, classe, class, classe_trem_tipo, tb, trem",
    "system": "tipo_estr, tipo_de_estrutura, tipo_estrutura, sistema_estrutural, sistema, structural_system",
    "scheme": "esquema_estatico, esquema, static_scheme",
    "spans_m": "vaos",
    "cantilevers_m": "balancos",
    "hinges_m": "rotulas, articulacoes",
    "span_range_m": "",
    "deck_width_m": "largura_do_tabuleiro, largura_total, largura, largura_m, width, larg, larg_total",
    "roadway_width_m": "largura_da_pista, largura_pista, larg_pista",
    "footway_width_m": "largura_do_passeio, passeio",
    "girders": "longarinas, numero_de_longarinas, vigas",
    "girder_spacing_m": "espacamento_das_longarinas, espacamento",
    "skew_deg": "esconsidade, skew",
    "radius_m": "raio",
    "dead_load_kn_m": "carga_permanente, dead_load",
    "year_built": "ano, ano_de_construcao, ano_construcao, year, ano_constr, ano_const",
    "design_roadway_width_m": "largura_da_pista_de_projeto, largura_de_projeto, largura_original, pista_original",
    "year_strengthened": "ano_do_reforco, ano_de_reforco, ano_reforco, year_reconstructed",
    "fill_depth_m": "altura_do_aterro, altura_de_aterro, aterro, recobrimento",
    "prestressed": "protendida, protendido, protensao",
    "condition": "nota_tecnica, nota_estrutural, nota, condicao, classificacao_estrutural, estrutural, nota_tec",
    "inspected_on": "data_da_vistoria, data_vistoria, data_da_inspecao, ultima_inspecao, last_inspection, "
    "ultima_inspecao_especial, ultima_inspecao_rotineira, ano_da_inspecao, dt_vistoria, dt_insp",
    "posted_limit_t": "limite_de_peso, limite_de_carga, peso_maximo, posted_limit, pbt_maximo, pbt, pbtc, "
    "carga_maxima, restricao_de_peso, restricao_de_carga, lim_peso, weight_limit, maxweight",
    "notes": "observacoes, observacao, obs",
    **dict.fromkeys(("stiffness", "details", "units", "other_crossings"), ""),
    "restrictions": "restricoes, restricao",
    **dict.fromkeys(("ratings", "inspections"), ""),
}
ROAD_HEADERS = _ROAD | {
    "km_start": "km_inicial, vl_km_inic, km_inicio, km_ini, km_from, start_km, km_i, km_inic",
    "km_end": "km_final, vl_km_fina, km_fim, km_to, end_km, km_f, km_fin",
    "name": "denominacao, denominaca, nome",
    "operator": "administracao, administra, ds_tipo_ad, operador, concessionaria",
    "owner": "proprietario",
    "maintainer": "conservado, conservacao, conservado_por",
    "jurisdiction": "jurisdicao, ds_jurisdi",
    "surface": "tipo_pista, ds_sup_fed, superficie, ds_legenda",
    "planned": "planejada",
    "divided": "duplicada, pista_dupla",
    "host_road": "subposicao",
    "shared_with": "sobreposicao, sobreposic, ds_coinc",
    "source_id": "vl_codigo, subtrecho",
    "state_surface": "sup_est_co",
    "state_road": "est_coinc",
    "max_weight_t": "maxweight, limite_de_peso, limite_de_carga, peso_maximo, pbt_maximo, pbt, weight_limit",
    "max_height_m": "maxheight, altura_maxima, limite_de_altura, gabarito_vertical, height_limit",
    "no_through": "acesso_local, somente_acesso_local",
    "ferry": "balsa",
}
HEADERS = {"bridges": BRIDGE_HEADERS, "roads": ROAD_HEADERS}

# Headers that together give a layout away.
_LAYOUTS = {
    "DER-SP OAE": "regional elemento kminicial",
    "DER-SP SRE": "kminicial tipopista",
    "DNIT OAE": "codobra tipoobra",
    "DNIT SGO": "codigosgo",
    "DNIT SGE": "viaufkm",
    "ANTT": "tipodeponteesimilares",
    "SNV": "vlbr vlkminic",
    "NBI": "structurenumber008 lat016",
    "SNBI": "bid01 bl01",
}
ROAD_LAYOUTS = {"DER-SP SRE", "SNV"}
# Other units, such as feet, are left for the user to map: reading them as metres would be a guess.
_UNIT = re.compile(r"[(\[] ?(m|metros|t|tf|kn/m|graus|deg|o|°|utm[^)\]]*|wgs ?84|sirgas[^)\]]*) ?[)\]]")
# A spreadsheet that opens a shapefile's table adds each field's type and width: "vl_br,C,3".
_DBASE_TYPE = re.compile(r",[cndlf](,\d+){0,2}$")


def header_key(header: str) -> str:
    return re.sub(r"[^a-z0-9]", "", _UNIT.sub("", _DBASE_TYPE.sub("", fold(repaired(header)))))


def _spellings(field: str, others: str) -> list[str]:
    names = [field, re.sub(r"_(m|t)$", "", field), *filter(None, others.split(", "))]
    names += [f"{name}{field[-2:]}" for name in names] if field.endswith(("_m", "_t")) else []
    return list(dict.fromkeys(map(header_key, names)))


_SPELLINGS = {kind: {f: _spellings(f, others) for f, others in known.items()} for kind, known in HEADERS.items()}
_KNOWN = {key for fields in _SPELLINGS.values() for keys in fields.values() for key in keys}
_KNOWN |= {key for marks in _LAYOUTS.values() for key in marks.split()}


def recognised(cells: Iterable[object]) -> int:
    """How many different headers of ours a row holds."""
    return len({header_key(cell[:100]) for cell in cells if isinstance(cell, str)} & _KNOWN)


def layout_of(headers: Iterable[str]) -> str | None:
    keys = set(map(header_key, headers))
    return next((name for name, marks in _LAYOUTS.items() if keys.issuperset(marks.split())), None)


def for_headers(mapping: Mapping[str, str | None], headers: list[str]) -> dict[str, str | None]:
    """The part of a saved mapping that this file has columns for."""
    fields = {header_key(header) or header: field for header, field in mapping.items()}
    return {header: fields[key] for header in headers if (key := header_key(header) or header) in fields}


def map_columns(headers: list[str], kind: str, chosen: Mapping[str, str | None]) -> dict[str, int]:
    """Each field's column. `chosen` gives a header's field, or nothing to skip it; the rest are recognised."""
    keys = [header_key(header) for header in headers]
    # `keys` loses each chosen column, and this list does not.
    all_keys = list(keys)
    columns: dict[str, int] = {}
    for header, field in chosen.items():
        if header not in headers and header_key(header) not in set(all_keys) - {""}:
            raise InputError("The file has no column {column}.", column=quoted(header))
        index = headers.index(header) if header in headers else all_keys.index(header_key(header))
        keys[index] = ""
        if not field:
            continue
        if field not in HEADERS[kind]:
            choices = ", ".join(HEADERS[kind])
            raise InputError(
                "{field} must be one of {choices}, not {value}.",
                field=quoted(header),
                choices=choices,
                value=quoted(field),
            )
        if columns.setdefault(field, index) != index:
            raise InputError("Two columns are mapped to {field}.", field=field)
    for field, spellings in _SPELLINGS[kind].items():
        if field not in columns and (key := next((key for key in spellings if key in keys), None)):
            if keys.count(key) > 1:
                raise InputError(
                    "The column {column} appears twice. Remove or rename one.", column=quoted(headers[keys.index(key)])
                )
            columns[field] = keys.index(key)
    # Alone, "N" numbers the rows.
    for field, partner in (("northing", "easting"), ("easting", "northing")):
        if field in columns and partner not in columns and field not in chosen.values():
            del columns[field]
    return columns
