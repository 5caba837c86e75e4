"""What the trade calls each table and column, the likeliest wording first.

`language.phrases` has the notation. `language.words` first turns synonyms and other languages into
these words, so `product code` also stands for `Item No.` and `Artikelnummer`.
"""

TABLES = {
    "settings": "setting|config|configuration|assumption",
    "calendar": "calendar|shift, working hours, working days",
    "recipes": "recipe",
    "families": "family, product family|group",
    "products": "product, product master",
    "lines": "line, production|filling line, work center",
    "rates": "rate|speed, line|run|production|filling rate|speed",
    "changeovers": "changeover, changeover|setup matrix",
    "centers": "customer|store|shipto|partner, delivery point|address, customer master|address",
    "orders": "order|demand|vbap, sales|customer|open order, order line|book|product, sales line, "
    "sales order line",
    "vehicles": "vehicle|fleet|vans",
    "distances": "distance|mileage, distance matrix",
    "travel_times": "travel|driving|drive time|minutes|hours, time matrix",
    "opening_stock": "stock, opening stock, stock hand",
    "center_products": "customer|store stock",
    "access": "access, vehicle access",
    "columns": "column mapping",
    "expressions": "expression",
    "constraints": "constraint",
    "pins": "pin",
    "actuals": "actual",
}

# Words that add nothing to a heading in a table: among orders, `Sales order line status` is the status.
CONTEXT = {
    "calendar": "plant production working",
    "products": "product",
    "lines": "line",
    "rates": "line product standard nominal",
    "centers": "customer store site",
    "orders": "order sales line document",
    "vehicles": "vehicle",
    "opening_stock": "stock lot",
}

# A column that is not read gets a warning if its heading has one of these words, unless it is about money.
MATTERS = {
    "*": "status active inactive blocked cancelled uom max minimum capacity limit",
    "orders": "type delivered open forecast return hold closed completed conversion pack",
    "centers": "window day closed",
    "vehicles": "shift day",
    "opening_stock": "type hold quarantine quality qc inspection reserved restricted damaged pack",
}
OF_MONEY = {"credit", "price", "discount", "tax", "payment", "invoice", "billing", "amount", "value", "money"}

STILL_DUE = "open|pending|balance|undelivered quantity or quantity to delivery"

_DAY = "date, day, weekday|wochentag"
_PRODUCT = "product code, order? line? product code?, stock|part code, product name|description"
_CENTER = (
    "shipto party? code?, delivery customer|address|point code, customer|store code, "
    "sell|sold to customer|party code?, order customer code?, customer|store|partner, "
    "shipto|customer|store|delivery name, delivery point, account name?, delivery? site|location code?, "
    "delivery? to"
)
_LINE = "line code, production|filling? line, work center code?, line name"
_VEHICLE = (
    "vehicle|fleet code, vehicle|vans, vehicle? registration code?, license|licence plate, vehicle name"
)
_MINUTES = "minutes?"
_FRESHNESS = (
    "min? remaining shelf? life delivery|receipt?, min shelf? life delivery|receipt, "
    "min shelf? life percent, mlor|freshness"
)

# A table's own entry comes first, and `*` serves for every table.
COLUMNS = {
    "*": {
        "day": _DAY,
        "product": _PRODUCT,
        "center": _CENTER,
        "line": _LINE,
        "vehicle": _VEHICLE,
        "from": "from place|location|site|customer|store? code?, start",
        "to": "to place|location|site|customer|store? code?, end",
        "fixed_cost": "fixed|standing cost, cost|rate per day, day rate|cost, hire|rental cost?",
        "shortage_cost": "shortage|short|backorder cost|penalty, penalty cost?, lost sales cost",
        "holding_cost": "holding|storage|stock|carrying cost",
        "critical_rate": _FRESHNESS,
        "setup_minutes": f"setup {_MINUTES}, set up {_MINUTES}",
        "prep_minutes": f"prep|preparation {_MINUTES}",
        "unit": "sales|order|selling|quantity? uom measure? code?, base uom measure? code?",
    },
    "settings": {
        "setting": "setting name?, item|option|field",
        "name": "plan|scenario name?",
        "start_date": "start date?, first day|date, plan|planning|week start date?, week commencing",
        "days": "plan|planning? horizon, code days, plan|planning days, days to plan",
        "shift_start": "shift|day|production start time?, start time",
        "cooling_days": "cooling|chilling|quarantine|incubation days?",
        "storage_capacity": "cold store|storage|room capacity?, storage|chiller|coldstore capacity?, "
        "pallet space|place",
        "plant": "plant|depot|dairy|site name|code?",
        "speed_kmh": "average|avg|mean|driving|vehicle? speed",
        "detour_factor": "detour|road|circuity factor?",
        "order_unit": "order unit|uom",
    },
    "calendar": {
        "regular_minutes": "regular|normal|standard|shift|working|planned|available|opening minutes, "
        "minutes, shift length",
        "max_minutes": "max shift|working? minutes, minutes with|incl|including overtime, max shift length",
        "overtime_minutes": "max? overtime minutes",
        "overtime_cost": "overtime cost|rate|premium, overtime cost rate",
        "plant_capacity": "plant? capacity, max speed|production",
    },
    "recipes": {
        "recipe": "recipe code, recipe|base|mix name?",
        "batch_cost": "cost per? lot",
        "min_batch": "min lot size|quantity?",
        "max_batch": "max lot size|quantity?, tank size|capacity",
    },
    "families": {
        "family": "family|group code|name?, product family|group",
        "recipe": "recipe code|name?, base|mix",
    },
    "products": {
        "product": f"product? code, internal|stock code, {_PRODUCT}, name, description",
        "description": "product|long|short? description, product? name, search name",
        "family": "product? family code?, product|flavour|sub? group code?, range, product type",
        "shelf_life_days": "total? shelf life period?, total? life, expiry days|time, best before days",
        "min_life_days": "min? remaining shelf? life delivery|receipt?, "
        "min shelf? life delivery|receipt?, mlor",
        "unit_cost": "unit cost, cost per unit, standard|production|variable cost, cogs, cost price, cost",
        "waste_cost": "waste cost, write off cost",
        "min_lot": "min production? lot size|quantity?, min production quantity?, moq",
        "max_lot": "max production? lot size|quantity?, max production quantity?",
        "pallets_per_unit": "pallets per unit",
        "units_per_pallet": "unit|quantity per pallet, pallet quantity",
        "case_size": "case size|quantity|pack|weight, unit|quantity per case, pack size|quantity",
        "unit_weight": "unit? gross weight, unit? weight, unit? net weight",
        "net_weight": "unit? net weight",
        "base_per_unit": "base|mix per unit",
        "safety_stock": "safety|min stock quantity|level?",
        "closing_stock": "closing|end|ending|target stock quantity?",
        "safety_cost": "safety stock? cost|penalty",
    },
    "lines": {
        "line": f"code, {_LINE}, name, description",
        "available_minutes": "available|capacity minutes, availability, max? minutes per day",
        "opening_minutes": f"start up {_MINUTES}, startup {_MINUTES}, warm up {_MINUTES}",
        "shutdown_minutes": f"shutdown|cleaning {_MINUTES}, shut|cleaning down {_MINUTES}",
        "operating_cost": "operating|running cost",
    },
    "rates": {
        "units_per_minute": "unit|quantity per minute, line|filling|lot|production? rate|speed|capacity "
        "per minute",
    },
    "changeovers": {
        "from_family": "from product? family|group?, previous family?",
        "to_family": "to product? family|group?, next family?",
        "minutes": "changeover|cleaning|setup? minutes, changeover|cleaning",
        "cost": "changeover|cleaning|setup? cost",
    },
    "centers": {
        "center": f"code, {_CENTER}, name, search|display|organization name",
        "address": "customer|store|shipto|display|organization? name, customer|store, "
        "description, delivery|shipto? address line? 2|3?, address? street 2?, address? city, "
        "address? postcode, post|postal code, postcode code, address postcode code",
        "latitude": "geo|gps|address? latitude",
        "longitude": "geo|gps|address? longitude",
        "coordinates": "gps? coordinates, gps|geolocation, latitude longitude",
        "window": "delivery? window, delivery|opening|receiving hours, open hours",
        "opens": "delivery? window from|start|open, open from?, delivery? from, "
        "earliest delivery|arrival?, opening",
        "closes": "delivery? window to|end|close, close, open to, delivery? to, latest delivery|arrival?, "
        "closing",
        "picked": "picked|ready",
        "service_minutes": f"service {_MINUTES}, drop|stop|dwell minutes, minutes stop|drop",
        "max_visits": "max visit|drop|delivery",
        "early_days": "max? days early",
        "storage_capacity": "storage|chiller|fridge|backroom capacity, capacity",
        "phone": "phone code?, contact phone code?",
        "instructions": "delivery|driver? instruction, delivery|driver note",
        "max_vehicle_load": "max|largest vehicle size|load|capacity|payload?",
    },
    "orders": {
        "day": "confirmed|requested|planned? delivery|receipt date|day, =, "
        "confirmed|requested|planned? ship date, due|requested|confirmed|planned date, "
        "drop|route date, delivery, due, requested, date, day, weekday|wochentag; sales? order|document date",
        "quantity": f"{STILL_DUE}, = or quantity to ship, "
        "ordered|order|requested|confirmed sales|product? quantity or order? line? quantity, quantity base, "
        "ordered|demand|volume, forecast quantity?, order|total|amount? kg, "
        "order|total|code? case, net? weight",
        "center": f"= or {_CENTER}",
        "delivered_quantity": "delivered quantity",
        "order_number": "sales? order|document code, sales? order|document",
        "status": "overall|delivery? status code?, type code?",
        "cancelled": "is? cancelled, cancelled reason|flag|indicator",
    },
    "vehicles": {
        "vehicle": f"code, {_VEHICLE}, name, description",
        "max_load": "max? payload|load, max|load|vehicle|weight|carrying? capacity, load payload, "
        "charge utile, max weight|kg, max? case, max? pallet space|place?",
        "min_load": "min load|payload",
        "cost_per_km": "variable|running|fuel? cost|rate per km, km cost|rate, mileage cost|rate per km",
        "cost_per_unit_km": "cost per unit km",
        "minute_cost": "driver? cost|rate|wage|pay per minute, driver minute cost, driver per minute",
        "shift": "driver? shift, working|operating hours, available|availability",
        "start": "shift? start, earliest start|departure, available? from, depart|departure",
        "end": "shift? end, latest end|return, available? to, back|return",
        "max_duty_minutes": "max duty|shift|driver|working|route? minutes, max duty|shift, "
        "shift|driver|duty|working minutes",
        "max_trips": "max? trip|tour|run",
        "reload_minutes": f"reload|reloading|loading|turnaround {_MINUTES}",
    },
    "distances": {"km": "road? distance, road? km", "minutes": "travel|driving|drive? minutes"},
    "travel_times": {"minutes": "travel|driving|drive? minutes"},
    "opening_stock": {
        "made_day": "production date|day?, lot|receipt|product date, packed|pack date?",
        "best_before": "best before end? date?, shelf? life? expiry date?, use date?, "
        "best before expiry date",
        "quantity": "unrestricted use? stock?, open quantity, = or available physical|quantity|stock?, "
        "quantity? hand|stock, physical|free stock, balance, quantity, kg, case",
        "unit": "base? uom measure? code?",
        "status": "qc|qa|quality? status code?, type",
        "blocked": "is? blocked|quarantine, is? qc|qa|quality? hold",
    },
    "center_products": {"opening_stock": "opening? stock, quantity? hand, quantity"},
    "constraints": {"min": "min, least", "max": "max|limit, most", "excess_cost": "penalty cost?"},
    "access": {"allowed": "access|serves"},
    "columns": {
        "heading": "your|their|source|export heading|header|column|field, header|source",
        "column": "our|target column|heading|name?, maps to, meaning",
    },
}
