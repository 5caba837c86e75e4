"""One small plant as five business systems export it. Each must give the same figures."""

# ruff: noqa: E501 (a row of a table stays on one line)

import datetime

import numpy as np
import pytest

import dairy
from tests.dairy.tables.samples import save_csv, save_xlsx, table

JAN = [None, *(datetime.date(2027, 1, day) for day in range(1, 32))]


SAP = {
    "Einstellungen": table("""
        Parameter | Wert
        Startdatum | 11.01.2027
        cooling days | 1
        Werk | Molkerei"""),
    "Schichtkalender": table("""
        Datum | Arbeitszeit (Std) | Max. Stunden | Überstunden €/h
        | 8,0 | 10,0 | 90,00"""),
    "EXPORT_Materialstamm_20270110": table("""
        Material | Materialkurztext | Warengruppe | Haltbarkeit (Tage) | Fehlmengenkosten | Stückkosten | kg/Karton | Werk
        000000000000001010 | Natur | Stichfest | 21 | 5,00 | 1,25 | 6 | 1000
        000000000000002020 | Pfirsich | Frucht | 24 | 5,00 | 1,50 | 3 | 1000"""),
    "Linien": table("Arbeitsplatz | Fixkosten\nBecher | 50"),
    "Leistung": table(
        "Arbeitsplatz | Material | Leistung (kg/h)\nBecher | 1010 | 1.200\nBecher | 2020 | 600"
    ),
    "Kunden": table("""
        Debitor | Name 1 | Straße | PLZ | Ort | Breitengrad | Längengrad | Zeitfenster
        1 | Molkerei | | | | 52,905 | -2,487 |
        4711 | Nord | Weg 1 | 01067 | Dorf | 52,678 | -2,445 | 6.00 - 11.00 Uhr
        4712 | Süd | | | | 53,193 | -2,893 |"""),
    "VA05": table("""
        10.01.2027 | Dynamische Listenausgabe | 1
        Verkaufsbeleg | Belegdatum | Wunschlieferdatum | Auftraggeber | Warenempfänger | Material | Auftragsmenge | ME | Nettowert | Absagegrund
        900 | 04.01.2027 | 12.01.2027 | 77 | 0000004711 | 1010 | 1.220,000 | KG | 2.400,00 |
        901 | 04.01.2027 | 12.01.2027 | 77 | 0000004711 | 1010 | 20,000- | KG | 40,00- |
        10.01.2027 | Dynamische Listenausgabe | 2
        Verkaufsbeleg | Belegdatum | Wunschlieferdatum | Auftraggeber | Warenempfänger | Material | Auftragsmenge | ME | Nettowert | Absagegrund
        902 | 05.01.2027 | 13.01.2027 | 77 | 0000004712 | 2020 | 100,000 | KAR | 900,00 |
        903 | 05.01.2027 | 13.01.2027 | 77 | 0000009999 | 2020 | 50,000 | KG | 90,00 | Z1"""),
    "Fahrzeuge": table("Kennzeichen | Nutzlast (t) | Kosten pro Tag | €/km\nDD-M 1 | 3,5 | 100 | 0,90"),
    "Lagerbestand": table("Material | Charge | MHD | Menge (kg)\n1010 | A7 | 29.01.2027 | 300"),
}
DYNAMICS = {
    "Settings": [
        ["Setting", "Value"],
        ["First day", JAN[11]],
        ["Cooling (days)", 1],
        ["Depot", "Dairy"],
        ["Currency", "GBP"],
    ],
    "Working hours": [
        ["Regular hours", "Hours incl. overtime", "Overtime cost per hour"],
        [datetime.time(8), 10, 90],
    ],
    "Items": [
        [
            "No.",
            "Description",
            "Item Category Code",
            "Shelf Life",
            "Stockout Cost",
            "Unit Cost",
            "Unit Price",
            "Qty. per Case",
            "Blocked",
        ],
        [1010, "Natural", "SET", "21D", 5, 1.25, 2, 6, False],
        [2020, "Peach", "FRUIT", "24D", 5, 1.5, 3, 3, False],
    ],
    "Work Centers": [["No.", "Name", "Daily cost"], ["WC1", "Cups", 50]],
    "Run rates": [["Work Center No.", "Item No.", "Cases/hr"], ["WC1", 1010, 200], ["WC1", 2020, 200]],
    "Customers": [
        [
            "No.",
            "Name",
            "Address",
            "City",
            "Post Code",
            "Latitude",
            "Longitude",
            "Delivery From",
            "Delivery To",
            "Balance (LCY)",
        ],
        ["D", "Dairy", None, None, None, 52.905, -2.487],
        ["C10", "North", "1 Way", "Town", "TF1", 52.678, -2.445, datetime.time(6), datetime.time(11), 10],
        ["C20", "South", None, None, None, 53.193, -2.893, None, None, 0],
    ],
    "Sales Lines": [
        [
            "SALESORDERNUMBER",
            "ORDERINGCUSTOMERACCOUNTNUMBER",
            "ITEMNUMBER",
            "LINEDESCRIPTION",
            "ORDEREDSALESQUANTITY",
            "SALESUNITSYMBOL",
            "REQUESTEDRECEIPTDATE",
            "SALESORDERLINESTATUS",
            "LINEAMOUNT",
        ],
        ["SO1", "C10", 1010, "Natural", 1200, "kg", datetime.datetime(2027, 1, 12, 12), "Open order", 2400],
        ["SO2", "C20", 2020, "Peach", 100, "Box", datetime.datetime(2027, 1, 13, 12), "Open order", 900],
        ["SO3", "C20", 2020, "Peach", 9, "Box", datetime.datetime(2027, 1, 13, 12), "Canceled", 81],
    ],
    "Fleet": [["Vehicle ID", "Max. Weight (kg)", "Day Rate", "Cost/km"], ["T1", 3500, 100, 0.9]],
    "On-hand inventory": [
        ["Item number", "Batch number", "Manufacturing date", "Expiration date", "Available physical"],
        [1010, "A7", JAN[8], JAN[29], 300],
    ],
}
ODOO = {
    "settings": table("key | value\nstart date | 2027-01-11\ncooling days | 1\nplant | Dairy"),
    "calendar": table("Hours per day | Max hours per day | Overtime rate (€/hour)\n8 | 10 | 90"),
    "Product (product.template)": table("""
        Internal Reference | Name | Product Category | Expiration Time | Shortage penalty | Cost | Sales Price | Units per box
        1010 | Natural | All / Set | 21 | 5.0 | 1.25 | 2.0 | 6
        2020 | Peach | All / Fruit | 24 | 5.0 | 1.5 | 3.0 | 3"""),
    "Work Center (mrp.workcenter)": table("Work Center | Fixed cost\nCups | 50"),
    "line speeds": table(
        "Work Center | Product | Capacity per hour\nCups | [1010] Natural | 1200\nCups | [2020] Peach | 600"
    ),
    "Contact (res.partner)": table("""
        Display Name | Street | Geo Latitude | Geo Longitude | Delivery window
        Dairy | | 52.905 | -2.487 |
        North | 1 Way | 52.678 | -2.445 | 6am to 11am
        South | | 53.193 | -2.893 |"""),
    "Sales Order (sale.order)": table("""
        Order Reference | Customer | Order Date | Delivery Date | Order Lines/Product | Order Lines/Quantity | Status
        S001 | North | 2027-01-04 09:12:00 | 2027-01-12 07:00:00 | [1010] Natural | 1200.0 | Sales Order
        S002 | South | 2027-01-04 09:15:00 | 2027-01-13 07:00:00 | [2020] Peach | 100.0 | Sales Order
        | | | | [2020] Peach | 200.0 |
        S003 | South | 2027-01-04 09:15:00 | 2027-01-13 07:00:00 | [2020] Peach | 70.0 | Cancelled
        | | | | [1010] Natural | 80.0 |"""),
    "Vehicle (fleet.vehicle)": table(
        "License Plate | Model | Payload | Cost per day | Cost per km\n1-ABC | Box | 3500 | 100 | 0.9"
    ),
    "Quants (stock.quant)": table(
        "Product | Lot/Serial Number | Expiration Date | On Hand Quantity\n[1010] Natural | A7 | "
        "2027-01-29 00:00:00 | 300"
    ),
}
SAGE = {
    "Assumptions": table("Setting | Value\nWeek commencing | 11-Jan-27\nChilling days | 1\nSite | Dairy"),
    "Shifts": table("Normal hrs | Max hrs | OT £/hr\n8 | 10 | £90.00"),
    "Stock Items": table("""
        Stock Code | Description | Product Group | Life (days) | Lost sale cost | Cost Price | Pack Size
        1010 | Natural | Set | 21 | £5.00 | £1.25 | 6
        2020 | Peach | Fruit | 24 | £5.00 | £1.50 | 3"""),
    "Filling lines": table("Machine | £/day\nCups | £50"),
    "Speeds": table("Machine | Stock Code | Units/min\nCups | 1010 | 20\nCups | 2020 | 10"),
    "Customer List": table("""
        A/C Ref | Name | Postcode | GPS | Opening hours
        DAI001 | Dairy | | 52.905, -2.487 |
        NOR001 | North | TF1 | 52.678 N 2.445 W | 0600-1100
        SOU001 | South | | 53.193,-2.893 |"""),
    "Outstanding Sales Orders": table("""
        Date: | 10/01/2027 | Vale Dairy Ltd | Page: | 1
        Outstanding Sales Orders
        Order No | Order Date | Promised Date | A/C Ref | Stock Code | Qty Ordered | Qty Outstanding | Net Amount
        1 | 04/01/2027 | 12/01/2027 | NOR001 | 1010 | 1,500.00 | 1,200.00 | £2,400.00
        2 | 04/01/2027 | 13/01/2027 | SOU001 | 2020 | 300.00 | 300.00 | £900.00
        3 | 14/12/2026 | 20/12/2026 | OLD001 | 3030 | 10.00 | 10.00 | £9.00
        | | | | Totals: | 1,810.00 | 1,510.00 | £3,309.00
        End of Report"""),
    "Vehicles": table("Reg | Payload kg | £ per day | Pence per km\nAB12 CDE | 3,500 | 100 | 90"),
    "Stock on hand": table("Stock Code | Use By | Qty\n1010 | 29JAN27 | 300"),
}
FRENCH = {
    "Paramètres": table("Paramètre | Valeur\nDate de début | lundi 11 janvier 2027\ncooling days | "
    "1\nUsine | Laiterie"),
    "Calendrier": table("Heures de travail | Heures max | Coût HS\n8h00 | 10h00 | 90,00 €"),
    "Articles": table("""
        Code article | Désignation | Famille | Durée de vie (jours) | Coût de rupture | Coût unitaire | Kg par colis
        1010 | Nature | Ferme | 21 | 5,00 € | 1,25 € | 6
        2020 | Pêche | Fruits | 24 | 5,00 € | 1,50 € | 3"""),
    "Lignes": table("Ligne | Coût fixe\nPots | 50"),
    "Cadences": table("Ligne | Article | Cadence (kg/h)\nPots | Nature | 1 200\nPots | Pêche | 600"),
    "Clients": table("""
        N° client | Raison sociale | Ville | Latitude | Longitude | Créneau
        Laiterie | | | 52,905 | -2,487 |
        N1 | Nord | Lille | 52,678 | -2,445 | 6h à 11h
        S1 | Sud | | 53,193 | -2,893 |"""),
    "Commandes": table("""
        N° commande | Date de livraison | Tiers | Réf. article | Qté commandée (colis)
        A | 12/01/2027 | N1 | 1010 | 200
        B | 13/01/2027 | S1 | 2020 | 100"""),
    "Camions": table("Immatriculation | Charge utile (kg) | Coût par jour | Coût au km\nAB-123 | 3 500 | "
    "100 | 0,90"),
    "Stock": table("Article | DLC | Quantité\n1010 | 29 janv. 2027 | 300"),
    "columns": table("table | heading | column | unit\ncalendar | Coût HS | overtime_cost | per hour"),
}  # fmt: skip


@pytest.mark.parametrize(
    ("export", "separator"),
    [(SAP, "\t"), (SAP, ";"), (DYNAMICS, None), (ODOO, ","), (SAGE, ","), (SAGE, None), (FRENCH, ";")],
    ids=["sap-tabs", "sap-semicolons", "dynamics", "odoo", "sage-csv", "sage-xlsx", "french"],
)
def test_an_export_is_read_without_renaming_a_column(tmp_path, export, separator):
    path = (
        save_csv(tmp_path / "in", export, separator) if separator else save_xlsx(tmp_path / "in.xlsx", export)
    )
    instance = dairy.load_instance(path)
    products, centers, vehicles = instance.products, instance.centers, instance.vehicles
    assert instance.start_date == JAN[11]
    assert centers.demand.tolist() == [[[0, 0], [0, 0]], [[1200, 0], [0, 0]], [[0, 0], [0, 300]]]
    assert [name.lstrip("0") for name in products.name] == ["1010", "2020"]
    assert all(products.description)
    assert centers.address[0]
    assert len(instance.families.name) == 2
    figures = {
        "calendar.regular_minutes": 480,
        "calendar.max_minutes": 600,
        "calendar.overtime_cost": 1.5,
        "products.shelf_life_days": [21, 24],
        "products.unit_cost": [1.25, 1.5],
        "products.case_size": [6, 3],
        "products.load_per_unit": 1,
        "lines.fixed_cost": 50,
        "lines.rate": [20, 10],
        "centers.shortage_cost": 5,
        "centers.opens_minute": [360, 0],
        "centers.closes_minute": [660, np.inf],
    }
    assert [name for name, value in figures.items() if not np.allclose(instance.array(name), value)] == []
    assert (vehicles.max_load[0], vehicles.fixed_cost[0], vehicles.cost_per_km[0]) == (3500, 100, 0.9)
    assert instance.roads.km[0, 1] == pytest.approx(25.4, abs=0.01)
    assert [(row.made_day, row.quantity) for row in instance.opening_stock] == [(-2, 300)]
    dairy.convert(path, tmp_path / "copy.xlsx")
    assert dairy.fingerprint(dairy.load_instance(tmp_path / "copy.xlsx")) == dairy.fingerprint(instance)
    rolled = dairy.roll(path, dairy.idle_plan(instance), tmp_path / f"next{path.suffix}", 3).instance
    assert (rolled.centers.demand.sum(), rolled.opening_stock[0].made_day) == (300, -4)
