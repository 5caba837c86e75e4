"""From a heading to plain English words: `LIEFERDATUM`, `DeliveryDate` and `Fecha de entrega` are alike."""

import re
import unicodedata
from functools import lru_cache

# Each entry is what is meant, and the words that mean it. The short capitals of SAP's fields are among them.
_SYNONYMS = """
code: no nr num number id ref reference key account acct nummer numero codigo codice cod kod interne interno
name: nom nombre nome naam firma
description: desc descr text bezeichnung benennung beschreibung kurztext designation libelle descripcion
  descrizione omschrijving
product: item article sku material artikel produkt produit producto articulo articolo prodotto produto matnr
  prod
customer: client cust kunde kunden debitor debtor cliente klant kunnr center centre auftraggeber
store: shop branch outlet filiale markt magasin tienda negozio winkel
ship to: shipto warenempfanger warenempfaenger kunwe consignee
order: ordering auftrag bestell bestellung commande pedido ordine
ordered: bestellt commandee pedida ordinata besteld
sales: sale verkauf vente venta vendita verkoop
delivery: deliver deliv del liefer lieferung livraison entrega consegna levering lever aflever
ship: shipping shipment despatch dispatch versand expedition warenausgang
requested: need needed required req request wanted wunsch souhaitee solicitada richiesta gewenste
confirmed: promised committed commitment bestatigt bestatigte confirmee
planned: scheduled expected geplant geplantes prevue prevista
open: outstanding remaining offen offene
date: datum termin fecha data dt
delivery date: vdatu edatu lfdat
quantity: qty anzahl quant menge quantite qte cantidad quantita qta aantal hoeveelheid quantidade kwmeng lfimg
product description: maktx arktx
uom: einheit mengeneinheit me unite unidad eenheid um unitofmeasure unitsymbol
sales uom: vrkme salesunit salesunitsymbol
base uom: meins
sales document: verkaufsbeleg vbeln
delivered: fulfilled shipped despatched dispatched geliefert gelieferte livre livree
  entregada consegnata geleverd
forecast: fcst prognose prevision previsione
quote: quotation offer angebot devis presupuesto preventivo offerte
return: returned retoure retour devolucion reso
blocked: block gesperrt sperre bloque bloquee bloqueado bloccato geblokkeerd
quarantine: quarantined quarantane quarantaine cuarentena quarantena
order type: auart auftragsart belegart verkaufsbelegart
phone: telephone tel telefon telefono telefoon mobile
measure: mesure medida misura
status: state statut etat estado stato
overall status: gbstk gbsta
cancelled: canceled cancel cancellation void deleted storniert storno annule annulee anulado rejected
  rejection abgru absagegrund
family: familie famille familia famiglia
group: category gruppe groupe grupo gruppo groep kategorie categorie categoria
product group: warengruppe matkl
recipe: rezept rezeptur recette receta ricetta recept
line: linie ligne linea lijn machine maschine filler resource workcenter workcentre arbeitsplatz arbpl anlage
vehicle: truck lorry fahrzeug lkw vehicule camion vehiculo veicolo voertuig wagen
registration: reg plate kennzeichen immatriculation matricula targa kenteken
capacity: kapazitat kapazitaet capacite capacidad capacita capaciteit
payload: nutzlast laadvermogen portata
load: ladung charge carga carico
shelf life: shelflife haltbarkeit mhdhb houdbaarheid conservation
life: vie vida vita
remaining life: restlaufzeit
best before: bb bbd bbe mhd sled mindesthaltbarkeit vfdat dlc ddm dluo tht
expiry: expiration expire exp verfall ablauf peremption caducidad scadenza
production: manufacturing manufacture manufactured mfg produced made herstell herstellung produktion
  fabrication fabricacion produccion produzione productie
production date: hsdat
stock: soh inventory onhand bestand lagerbestand existencia giacenza voorraad labst clabs
storage: lager stockage almacenamiento opslag warehouse
shortage: stockout shortfall fehlmenge fehlmengen rupture rotura tekort
waste: scrap disposal spoilage entsorgung
overtime: ot uberstunden ueberstunden overwerk
shift: schicht turno ploeg
working: work arbeit travail trabajo lavoro
changeover: umrust umruest omstel
setup: rust ruest reglage
cleaning: cip clean washdown wash sanitation reinigung nettoyage limpieza pulizia
speed: output throughput leistung cadence debit velocidad vitesse geschwindigkeit snelheid
fixed: fix fixe fijo fisso vaste
max: maximum maximal maximale maxi maxima maximo massimo
minimum: minimal minimale mini mindest minima minimo
lot: run batch los
size: grosse groesse taille tamano
weight: wt gewicht poids peso ntgew brgew
address: addr adresse adres anschrift direccion indirizzo
street: strasse rue calle straat stras
city: town ort stadt ville ciudad poblacion localidad citta plaats
postcode: zip zipcode plz postleitzahl pstlz cp
latitude: lat breitengrad breite latitud latitudine breedtegraad
longitude: lon lng long langengrad laengengrad lange longitud longitudine lengtegraad
window: tw fenster zeitfenster creneau fenetre ventana horario venster tijdvenster slot
from: von van desde origin
to: nach bis naar tot hasta until till destination
start: begin beginn debut inicio inizio
end: finish ende fin fine einde
service: unloading unload entlade dechargement descarga
driver: fahrer chauffeur conductor autista
distance: dist entfernung distanz distancia distanza afstand
calendar: kalender calendrier calendario
setting: parameter einstellungen parametre parametro instellingen
value: wert valeur valor valore waarde
plant: factory werk werks usine planta fabrik
safety: sicherheit securite seguridad buffer
cost: kosten cout coste costo
time: zeit temps tiempo tempo tijd duration dauer duree
filling: fill
unit: unitaire unitario
unit cost: stuckkosten stueckkosten
per: pro je par por au
per hour: hourly
per day: daily
km per hour: kmh kph
mile per hour: mph
minute: mins minuten minuto minuti
hour: h hr hrs stunde stunden heure hora ore uur uren
second: sec
day: d tag tage jour dia giorno giorni dag dagen night
week: wk woche wochen semaine semana
month: monat monate mois meses
km: kilometre kilometer
metre: meter
mile: mi
kg: kilo kilogram kilogramme
gram: g
tonne: t ton tonnen
lb: pound
litre: l ltr liter litro
piece: pc pcs pce each ea st stk stuck stueck pot cup stuks unidades pezzi pz
case: cs carton ctn box boxes crate tray karton kar kiste colis caja cartone cartoni doos colli
dozen: doz dz dzn dutzend douzaine docena dozzina dozijn
pallet: pal plt palette paletten palet
percent: pct prozent
money: eur euro gbp usd chf sek nok dkk pln czk cad aud nzd inr lcy
cent: pence ct
"""
# Words that are only themselves, listed so that a heading without spaces can be split.
_PLAIN = """unit shelf best before receipt available physical search standard net gross base total hand
opening closing master internal party sold sell due demand rate filling type postal location holding symbol"""
# Other everyday headings of exports. A heading with such a word is not in a language unknown to us.
_EVERYDAY = """amount bin brand carrier channel class company contact country currency department division
discount incoterm inco invoice method mode organization origin payment person price priority profit project
region rep route section segment site source tag tax term territory user via volume zone"""
_FILLERS = re.compile("of|the|in|on|at|by|for|an?|de|du|des|la|le|en|di|der|im|am|0?1")
_SYMBOLS = {"%": " percent ", "/": " / ", "#": " code ", "°": " ", "º": " ", "¢": " cent "}
_SPLIT_WORDS = re.compile(
    r"(?i)\b(?:(?P<account>a/c)|(?P<overtime>o/t)|(?P<name>raison sociale|raz[oó]n social)"
    r"|(?P<uom>units? of measure(?:ment)?|u/m|u\.o\.m|(?<=sales )unit(?: symbol)?$))\b"
)
_SHORT_PARTS = ("no", "nr", "id", "to", "on", "of")
_LONGEST_HEADING = 80


def _meanings() -> dict[str, tuple[str, ...]]:
    meanings: dict[str, tuple[str, ...]] = {word: (word,) for word in _PLAIN.split()}
    for entry in _SYNONYMS.replace("\n  ", " ").strip().splitlines():
        meant, _, words = entry.partition(": ")
        meanings |= {word: (word,) for word in meant.split() if word not in meanings}
        meanings |= dict.fromkeys(words.split(), tuple(meant.split()))
    return meanings


_MEANINGS = _meanings()


def unaccented(text: str) -> str:
    """Text in lower case and without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(maxsize=4096)
def words_of(heading: str) -> tuple[str, ...]:
    """The English words of a heading, in the singular and without fillers. A slash is a word."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|ID\b)", " ", heading[:_LONGEST_HEADING].replace("_", " "))
    text = re.sub(r"\b[Nn][°º]|\b[dl]['’](?=\w)", lambda found: "code " * (found[0][0] in "Nn"), text)  # noqa: RUF001
    text = _SPLIT_WORDS.sub(lambda found: str(found.lastgroup), text)
    text = "".join(" money " if unicodedata.category(sign) == "Sc" else sign for sign in _spelt_out(text))
    tokens = re.findall(r"[^\W\d_]+|\d+|/", unaccented(text))
    return tuple(word for token in tokens for word in _meaning(token) if not _FILLERS.fullmatch(word))


def known_words(heading: str) -> set[str]:
    """Those of its words whose meaning is known."""
    return {word for word in words_of(heading) if word in _MEANINGS or word in _EVERYDAY.split()}


def _spelt_out(text: str) -> str:
    return "".join(_SYMBOLS.get(sign, sign) for sign in text)


def _meaning(token: str) -> tuple[str, ...]:
    return _known(token) or _compound(token) or (token.removesuffix("s") if token[3:] else token,)


def _known(token: str) -> tuple[str, ...]:
    endings = ("", "s", "n", "en", "e", "es") if token[5:] else ("", "s") if token[2:] else ("",)
    return next(filter(None, (_MEANINGS.get(token.removesuffix(ending)) for ending in endings)), ())


@lru_cache(maxsize=4096)
def _compound(token: str) -> tuple[str, ...]:
    """The words of `artikelnummer` or `itemnumber`, or nothing unless all of them are known."""
    for cut in range(len(token), 1, -1):
        part, rest = token[:cut], token[cut:]
        first = _known(part) if part[2:] else _MEANINGS.get(part, (part,)) if part in _SHORT_PARTS else ()
        if first and (not rest or _compound(rest)):
            return first + _compound(rest)
    return ()
