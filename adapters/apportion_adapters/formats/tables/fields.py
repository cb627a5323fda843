"""The fields that several kinds of table have. Each kind's own are in its module."""

from apportion_adapters.formats.tables.titles import Field

LEVEL_AS_SOLVED = "Level as solved"
DESCRIPTION_AS_SOLVED = "Description as solved"
COMPONENT_AS_SOLVED = "Component as solved"
"""Columns in which apportion repeats what it found. They are never read, as they may be stale."""

SKIP = "skip"

COMMENTS = """Comment, Comments, Note, Notes, Remark, Remarks, Kommentar, Bemerkung, Anmerkung,
    Commentaire, Remarque, Remarques, Observations, Observaciones, Notas, Opmerking, Uwagi,
    Примечание, 备注, 備考"""
"""The titles under which people write whatever else is to be said of a row."""

SHARED = (
    Field(
        "hazard",
        """Hazard, Hazards, Safety goal, Safety goals, SG, Failure condition, FC, Top event, SIF,
        Hazardous event, Hazardous events, Feared event, Undesired event, HE, Gefährdung, Gefahr,
        Gefährdungsereignis, Gefährliches Ereignis, Sicherheitsziel, Top-Ereignis, Fehlerzustand,
        Danger, Événement redouté, Événement dangereux, Objectif de sécurité, Condition de panne,
        Cas de panne, Événement sommet, Peligro, Objetivo de seguridad, Condición de fallo,
        Pericolo, Obiettivo di sicurezza, Perigo, Condição de falha, 危害, 危害事件, 危险事件,
        安全目标, 失效状态, 顶事件, 安全目標, ハザード""",
    ),
    Field(
        "level",
        """Level, Target, Target level, Required level, Allocated level, Safety level,
        Integrity level, Assurance level, Development assurance level, Stufe, Sicherheitsstufe,
        Niveau, Niveau requis, 等级, 安全等级, 汽车安全完整性等级, 研制保证等级""",
        labelled="{}, Target {}, {} level, {} target, Required {}, Allocated {}, {}等级",
    ),
    Field(
        "event",
        """Event, Basic event, Primary event, Failure mode, Member, Single point fault,
        Single point failure, Single point of failure, Ereignis, Basisereignis, Einfachfehler,
        Fehlermodus, Ausfallart, Événement, Événement de base, Mode de défaillance, Panne simple,
        Evento, Evento básico, Evento base, 事件, 基本事件, 底事件, 失效模式, 单点故障, 基本事象""",
    ),
    Field(
        "events",
        """Events, Basic events, Members, Elements, Items, Failures, Cut set events, Event names,
        Ereignisse, Basisereignisse, Événements, Événements de base, Eventos, Eventi""",
    ),
    Field(
        "member",
        stems="""Event, Basic event, Member, Item, Element, Failure, Failure mode, Cause, BE, Ev, E,
        Fault, Error, Ausfall, Fehler, Panne, Défaillance, Fallo, Guasto,
        Ereignis, Basisereignis, Événement, Événement de base, Evento, 事件, 基本事件, 底事件,
        基本事象""",
    ),
    Field("element", "Element, Item, Elemento, 元素, 要素"),
    Field("component", "Component, Komponente, Bauteil, Composant, Componente, 组件, 部件"),
    Field("gate", "Gate, Top gate, Gatter, Porte, Puerta, Porta, 门, 逻辑门"),
    Field("id", "ID, Identifier, Kennung, Identifiant, 编号"),
    Field("number", "No, Nr, Number, #, Num, Nummer, Lfd. Nr, N°, Numéro, 序号"),
    Field("value", "Value, Wert, Valeur, 值"),
    Field("status", "Status, Statut, 状态"),
    Field(SKIP, f"{LEVEL_AS_SOLVED}, {DESCRIPTION_AS_SOLVED}, {COMPONENT_AS_SOLVED}"),
)

FOR_PEOPLE = (
    Field(
        "description",
        """Description, Descriptions, Beschreibung, Bezeichnung, Libellé, Désignation, Descripción,
        Descrizione, Descrição, Omschrijving, Beskrivning, Opis, Описание, 描述, 说明, 説明""",
    ),
    Field("name", "Name, Title, Label, Titel, Nom, 名称"),
    Field("reason", "Reason, Rationale, Justification, Begründung, Grund, Raison, 理由, 原因"),
    Field(
        "probability",
        """Probability, Prob, Unavailability, Wahrscheinlichkeit, Nichtverfügbarkeit, Probabilité,
        Indisponibilité, 概率""",
    ),
    Field(
        "rate",
        """Failure rate, Frequency, Freq, Prob/Freq, Rate, Lambda, FIT, FIT rate, Ausfallrate,
        Taux de défaillance, 失效率""",
    ),
    Field(
        "attribute",
        f"""Attribute, {COMMENTS}, Importance, Contribution, Percent, Percentage, %, Total %, Rank,
        Count, Rev, Revision, Version, Owner, Author, Date, Source, Reference, Ref, Notation,
        Warning, Conditions with no level, Reviewed, Checked, Approved, Reviewed by, Checked by,
        Approved by, Done, Ticket, Drawing, P&ID, Supplier, Effect, Effects, Total, Sum, Index, Row,
        Safe state, FTTI, Page, Channel, Zone, Priority, Signature, Change, Datum, Sicherer Zustand,
        Lieferant, État sûr, Fournisseur, Proveedor, Fornitore, Fornecedor,
        安全状态, 供应商, 日期""",
    ),
    Field(
        "part",
        """Part no, Part number, Cost, Price, Unit price, Material, Manufacturer, Mass, Qty,
        Quantity, Teilenummer, Preis, Menge, Hersteller, Prix, Quantité, 零件号, 价格, 数量""",
    ),
    Field(
        "signal",
        "Signal, Unit, Units, Resolution, Offset, Scaling, Cycle time, Einheit, Unité, 信号, 单位",
    ),
)
"""These bear on no level, unless their cells say otherwise."""

OF_OTHER_TOPICS = (
    Field(
        "fmeda",
        """Safety mechanism, Safety mechanisms, Diagnostic coverage, DC, Detection, RPN,
        Local effect, Failure mode distribution, Distribution, Residual fault, Latent fault,
        Safety related, Sicherheitsmechanismus, Diagnosedeckungsgrad, Mécanisme de sécurité,
        Couverture de diagnostic, 安全机制, 诊断覆盖率""",
    ),
    Field(
        "requirement",
        """Requirement, Requirements, Requirement text, Req, Safety requirement, FSR, TSR, SSR, HSR,
        Functional safety requirement, Technical safety requirement, Anforderung,
        Sicherheitsanforderung, Exigence, Exigence de sécurité, 需求, 安全需求""",
    ),
    Field("allocated", "Allocated to, Allocation, Zugeordnet zu, Allouée à, 分配至"),
    Field(
        "test",
        """Test, Test case, TC, Expected, Expected result, Test result, Verdict, Pass/fail,
        Testfall, Erwartetes Ergebnis, Cas de test, Résultat attendu, 测试用例, 预期结果""",
    ),
)
"""Signs that a table is about something else. It is audited by what it holds all the same."""

REMARKS = frozenset(field.name for field in FOR_PEOPLE)
OF_NO_BEARING = REMARKS | {
    *("fmeda", "requirement", "test", "function", "situation", "malfunction", "mass", "hazard"),
    *("id", "number", "set", "order", SKIP),
}
"""Short values under these titles are not asked about. Names and levels there still are."""

NAME_LISTS = ("member", "event", "events", "cut set", "input", "inputs")
"""The fields whose cells are the members of a cut set, or the inputs of a gate."""
